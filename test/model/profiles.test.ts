import { expect, test } from 'vitest';
import { findProfile, matchProfile, noProfileAdvice, PROFILES } from '../../lib/model/profiles/built-in.js';
import { modelDevice } from '../../lib/model/profiles/device.js';

const [QUALCOMM, TURNIP] = [8, 18];

test.each([
  ['Adreno (TM) 740', QUALCOMM, 'adreno740'],
  ['Qualcomm(R) Adreno(TM) X1-85 GPU', QUALCOMM, 'adrenox1-85'],
  ['Adreno (TM) 830', QUALCOMM, 'adreno830'],
  ['Adreno (TM) 830', TURNIP, 'turnip830'],
  ['Turnip Adreno (TM) 750', TURNIP, 'turnip750'],
  ['Turnip Adreno (TM) 650', TURNIP, 'turnip650'],
  ['Adreno X1-85', TURNIP, 'turnip740'],
  ['FD735', TURNIP, 'turnip735'],
  ['FD660', TURNIP, 'turnip660'],
  ['Adreno (TM) 840', TURNIP, 'adreno840'],
  ['Adreno (TM) 619', QUALCOMM, undefined],
  ['llvmpipe (LLVM 15.0.6, 256 bits)', 13, undefined],
])('%s under driver %i matches the profile %s', (name, driverID, profile) => {
  expect(matchProfile(name, driverID)?.name).toBe(profile);
});

test.each([
  ['Adreno (TM) 740', 'adreno740'],
  ['Adreno™ 740', 'adreno740'],
  ['Qualcomm(R) Adreno(TM) X1-85 GPU', 'adrenox1-85'],
  ['a830', 'adreno830'],
  ['Meta Quest 3', 'quest3'],
  ['meta_quest_3s', 'quest3s'],
  ['Oculus Quest', 'quest1'],
  ['PICO 4 Ultra', 'pico4ultra'],
  ['Samsung Galaxy XR', 'galaxyxr'],
  ['Valve Steam Frame', 'steamframe'],
  ['Turnip Adreno (TM) 750', 'turnip750'],
  ['Meta Quest 4', undefined],
  ['Meta', undefined],
  ['quest3.json', undefined],
  ['__proto__', undefined],
])('the name %s means %s', (name, profile) => {
  expect(findProfile(name)?.name).toBe(profile);
});

test('every profile is found by its own name', () => {
  expect(PROFILES.map(({ name }) => findProfile(name))).toEqual(PROFILES);
});

test.each(['pico4ultra', 'galaxyxr'])('%s, on which no tile was seen, is labelled as extrapolated', (name) => {
  expect(findProfile(name)).toMatchObject({ gpu: 'Adreno 740', basis: 'extrapolated' });
});

test.each([
  ['Adreno (TM) 619', QUALCOMM, 'adreno643'],
  ['Adreno (TM) 690', QUALCOMM, 'adreno650'],
  ['Adreno (TM) 710', QUALCOMM, 'adreno730'],
  ['Adreno (TM) 825', QUALCOMM, 'adreno830'],
  ['Qualcomm(R) Adreno(TM) X2-90 GPU', QUALCOMM, 'adreno840'],
])('%s under driver %i is told of %s, and how to record its own profile', (name, driverID, nearest) => {
  expect(noProfileAdvice(name, driverID)).toMatch(new RegExp(`nearest is ${nearest},.*tilekit profile`));
});

test.each([
  ['Adreno (TM) 725', TURNIP, 'turnip730'],
  ['turnip710', 0, 'turnip730'],
  ['FD619', 0, 'turnip643'],
])('%s under driver %i is told of %s and of its trace, since Turnip cannot be profiled', (name, driverID, nearest) => {
  const advice = noProfileAdvice(name, driverID);
  expect(advice).toMatch(new RegExp(`nearest is ${nearest},.*MESA_GPU_TRACES.*tilekit trace`));
  expect(advice).not.toMatch('tilekit profile');
});

test('a GPU that has a profile, or is no Adreno, is told nothing', () => {
  expect(['Adreno (TM) 740', 'llvmpipe (LLVM 15.0.6, 256 bits)'].map((name) => noProfileAdvice(name))).toEqual([
    undefined,
    undefined,
  ]);
});

test.each([
  ['adreno732', 'adreno730'],
  ['a810', 'adreno830'],
  ['turnip618', 'turnip643'],
])('the unknown device %s is refused with the nearest, %s', (name, nearest) => {
  expect(() => modelDevice(name)).toThrow(`The nearest is ${nearest},`);
});

test("a GPU that has a profile only for Turnip is told that one's name", () => {
  expect(() => modelDevice('Adreno 735')).toThrow('Where its driver is Turnip, it is turnip735.');
});
