// TypeScript lets an object hold more than a call reads, so the call must too.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as tilekit from '../../lib/index.js';
import { ROOT } from '../support/environment.js';
import { useStandins } from '../support/harness.js';

const eye = { width: 512, height: 512, color: ['srgba8'], depth: 'd16', samples: 4, views: 2, resolve: true };
const [tile] = tilekit.modelDevice('quest3').tileProperties(eye);
const EXTRA = {
  label: 'left eye',
  id: 7,
  time: 1.5,
  file: 'a',
  fov: { left: 1 },
  tiles: [tile],
  layer: 0,
  view: 0,
  note: '',
};
const TRACE = readFileSync(`${ROOT}examples/trace.txt`, 'utf8');

const frame = (more) => ({
  ...more,
  version: 1,
  resources: { out: { ...(more && { label: 'x' }), size: [64, 64], format: 'rgba8', external: true } },
  passes: [{ ...more, name: 'draw', color: ['out'], samplers: [] }],
});

test.each<[string, (more?: object) => unknown]>([
  [
    'densityMap',
    (more) => tilekit.densityMap({ ...(more ? { ...eye, ...more } : { size: [512, 512], views: 2 }), tile, level: 2 }),
  ],
  ['adviseTiles', (more) => tilekit.adviseTiles({ ...eye, ...more }, { ...more, foveation: { ...more, level: 1 } })],
  ['suggestSizes', (more) => tilekit.suggestSizes({ ...eye, ...more }, { ...more })],
  ['resolutionLadder', (more) => tilekit.resolutionLadder(eye, { ...more, min: 0.9, max: 1 })],
  ['snapRect', (more) => tilekit.snapRect({ ...more, x: 1, y: 1, width: 9, height: 9 }, tile, { ...more })],
  ['planFrame', (more) => tilekit.planFrame(frame(more), { ...more, device: 'adreno830' }).passes],
  ['auditFrame', (more) => tilekit.auditFrame(frame(more), { ...more })],
  ['parseTrace', (more) => tilekit.parseTrace(TRACE, { ...more })],
  ['tilesHtml', (more) => tilekit.tilesHtml(tilekit.adviseTiles(eye), { ...more })],
  [
    'tileMemoryRequirements',
    (more) =>
      tilekit
        .modelDevice('adreno830')
        .tileMemoryRequirements({ ...(more && { ...more, bytes: 4 }), size: [512, 512], format: 'rgba8' }),
  ],
])('%s gives the same with extra keys', (_, call) => {
  expect(call(EXTRA)).toEqual(call());
});

describe('on a GPU', () => {
  const standins = useStandins();

  test('extra keys are passed over too', async () => {
    const gpu = standins.open('', EXTRA);
    const image = gpu.createImage({ ...EXTRA, width: 4, height: 4, format: 'rgba8' });
    await gpu.submit([[gpu.commands(EXTRA).clear(image, { ...EXTRA, value: [1, 0, 0, 1] })]], EXTRA);
    expect([...(await image.read()).subarray(0, 4)]).toEqual([255, 0, 0, 255]);
  });
});

test.each([
  ['sampels', 'samples'],
  ['sample', 'samples'],
  ['colour', 'color'],
  ['Views', 'views'],
  ['aera', 'area'],
  ['foveatd', 'foveated'],
])('%s is taken for a slip for %s', (slip, key) => {
  expect(() => tilekit.adviseTiles({ width: 8, height: 8, depth: 'd16', [slip]: 1 })).toThrow(`Did you mean "${key}"?`);
});

test("one call's result can be spread into another's argument", () => {
  const device = tilekit.modelDevice('adreno830');
  const image = { width: 64, height: 64, format: 'rgba8' };
  const needed = device.tileMemoryRequirements(image);
  expect(device.tileMemoryRequirements({ ...needed, ...image })).toEqual(needed);
  const map = tilekit.densityMap({ ...eye, tile, level: 1 });
  expect(device.tileProperties({ ...map, ...eye })).toEqual(device.tileProperties(eye));
});

test('a key that a call would act on elsewhere is not passed over', () => {
  expect(() => tilekit.adviseTiles({ ...eye, subpasses: [{ color: [0], resolve: [0] }] })).toThrow('resolve target');
});

test('in a file, any unknown key is a mistake', () => {
  expect(() => tilekit.parseFrame(JSON.stringify(frame({ label: 1 })))).toThrow('no key "label"');
  const nested = frame();
  nested.passes[0].samplers = [{ binding: 0, wrap: 'repeat' }];
  expect(() => tilekit.parseFrame(JSON.stringify(nested))).toThrow('no key "wrap"');
});
