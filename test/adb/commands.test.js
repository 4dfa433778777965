// --adb, through the stand-in adb. test/platforms/adb.test.js has the real one.
import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/environment.js';
import { useStandins } from '../support/harness.js';
import { ATTACHED, useDevice } from './standins/device.js';

const standins = useStandins();
const device = useDevice();
const { project, state } = device;
const driver = (options = '') => standins.env(options, { validation: false });
const AWKWARD = `-it's "$(touch x)" ;ü,色`;

test('tilekit is pushed once, and the second run takes one call of adb and leaves nothing', () => {
  device.boot(driver());
  const [first, second] = [1, 2].map(() => device.tilekit('tiles --adb'));
  const local = device.tilekit('tiles', driver());
  expect(local.stdout).toContain('from the driver');
  expect([first.stdout, second.stdout, second.stderr]).toEqual([local.stdout, local.stdout, '']);
  expect(device.lines('adb-calls').join(' ').replaceAll('1WMHH000 ', '')).toBe(
    'shell shell push shell shell shell shell',
  );
  const [folder, ...others] = readdirSync(state('tmp/tilekit'));
  expect([readdirSync(state(`tmp/tilekit/${folder}`)), others]).toEqual([['node', 'node_modules', 'tilekit.node'], []]);
});

test('a capture is read on the computer, even from a pipe, and gives what it does there', () => {
  const input = readFileSync(`${ROOT}examples/captures/zink-gears.jsonl.gz`);
  const [here, there] = [[], ['--adb']].map((more) => {
    const args = ['audit', '-', '--device', 'quest3', '--max-needless', '0', `--html=${AWKWARD}`, '--json', ...more];
    const { status, stdout } = device.tilekit(args, {}, { input });
    const page = readFileSync(project(AWKWARD), 'utf8');
    rmSync(project(AWKWARD));
    return [status, stdout, page];
  });
  expect(there).toEqual(here);
});

test("shaders go over, pictures come back, and messages name the computer's paths", () => {
  device.boot(driver());
  cpSync(`${ROOT}examples/deferred-scene`, project(`${AWKWARD} scene`), { recursive: true });
  const size = [16, 16];
  const passes = [{ name: 'draw', color: ['out'], shader: 'own.spv' }];
  const frame = (passes) =>
    project(
      `${AWKWARD} scene/small.json`,
      JSON.stringify({ version: 1, resources: { out: { size, format: 'rgba8', external: true } }, passes }),
    );
  const missing = device.tilekit(['run', frame(passes), '--adb', '--json']);
  expect([missing.status, missing.json.error.message]).toEqual([
    2,
    `Cannot read ${project(`${AWKWARD} scene/own.spv`)}: there is no such file or folder.`,
  ]);

  const ran = device.tilekit([
    'run',
    `./${AWKWARD} scene/frame.jsonc`,
    '--adb',
    '--repeat=0',
    `--save=${AWKWARD}`,
    '--json',
  ]);
  expect(ran.json).toMatchObject({ verified: true, pictures: [{ path: `${AWKWARD}/screen.png` }] });
  expect(readFileSync(project(`${AWKWARD}/screen.png`), 'latin1')).toMatch(/^\x89PNG/);
});

test('a run is timed both ways, unasked', () => {
  device.boot(driver());
  const resources = { out: { size: [16, 16], format: 'rgba8', external: true } };
  const frame = project('timed.json', JSON.stringify({ version: 1, resources, passes: [{ color: ['out'] }] }));
  expect(device.tilekit(['run', frame, '--adb']).stdout).toMatch(
    /ms in ordinary memory, .* ms as planned.* 15 runs each way/s,
  );
});

test('a profile goes over as a device', () => {
  copyFileSync(`${ROOT}test/data/profile-v1.json`, project('my device'));
  const { json } = device.tilekit(['tiles', '--device', 'my device', '--adb', '--json']);
  expect(json).toEqual(device.tilekit(['tiles', '--device', 'my device', '--json']).json);
});

test('the hint is skipped, and the reason is given once', () => {
  device.boot(driver());
  const { status, stdout } = device.tilekit('check --adb --only count-above hint recommendation');
  expect([status, stdout.match(/Activity/g)]).toEqual([0, ['Activity']]);
});

test.each(['check', 'run'])('%s exits 1 where the device has no GPU', (command) => {
  const noGpu = { VK_ICD_FILENAMES: '/nonexistent.json' };
  device.boot(noGpu);
  expect([device.tilekit(command, noGpu).status, device.tilekit(`${command} --adb`).status]).toEqual([1, 1]);
});

describe('what goes wrong has its cause and remedy, and leaves the output as it was:', () => {
  function failure(env, more = []) {
    const page = project('page.html', 'earlier');
    const { status, json } = device.tilekit(['tiles', '--adb', '--json', '--html', page, ...more], env);
    expect([status, readFileSync(page, 'utf8')]).toEqual([1, 'earlier']);
    return json.error.message;
  }
  const TWO = `${ATTACHED}emulator-5554 offline transport_id:2\n`;

  test.each([
    ['no device', '', /^No device is attached.*developer mode/],
    ['several', TWO, /^Several.*--serial.*\n +1WMHH000 +Quest 3\n +emulator-5554 +\(offline\)$/],
    ['unauthorised', 'A unauthorized usb:1-1\n', /unauthorised.*Allow USB debugging/],
    ['offline', 'A offline\n', /offline.*adb reconnect/],
    ['no permission', 'A no permissions (user in plugdev group); see [http://localhost]\n', /udev/],
  ])('%s', (_, devices, message) => {
    state('devices', devices);
    expect(failure()).toMatch(message);
  });

  test('--serial wins over ANDROID_SERIAL, and one that is not there lists the others', () => {
    state('devices', TWO);
    expect(failure({ ANDROID_SERIAL: '1WMHH000' }, ['--serial', 'B'])).toMatch(
      /^No device has the serial B.*1WMHH000/s,
    );
  });

  test('no adb', () => expect(failure({ ADB: 'no-such-adb' })).toMatch('Correct or unset ADB'));

  test.each([
    ['a 32-bit device', 'abi', 'armeabi-v7a', /32-bit/],
    ['16 KB pages', 'page-size', '16384', /16 KB pages.*TILEKIT_ANDROID_RUNTIME/],
    ['an old Android', 'api-level', '25', /Android 10/],
  ])('%s, before anything is fetched', (_, fact, value, message) => {
    state(fact, value);
    expect(failure({ TILEKIT_ANDROID_RUNTIME: '' })).toMatch(message);
  });

  const otherRuntime = (name, node) => {
    mkdirSync(state(name));
    state(`${name}/node`, `#!/bin/sh\n${node}\n`);
    state(`${name}/tilekit.node`, '');
    return { TILEKIT_ANDROID_RUNTIME: state(name) };
  };

  test("16 KB pages, for the user's own runtime", () => {
    state('page-size', '16384');
    const env = otherRuntime('aligned', '');
    copyFileSync(state('runtime/tilekit.node'), state('aligned/libown.so'));
    if (process.arch === 'x64') expect(failure(env)).toMatch('libown.so is aligned for 4 KB');
  });

  test('a full disk', () => {
    state('full', '');
    expect(failure(otherRuntime('large', ''))).toMatch('storage is full');
    expect(readdirSync(state('tmp/tilekit')).join()).not.toMatch('partial');
  });

  test('a disk that fills during the job, whatever was being written', () => {
    const refuse = `const fs = require('fs'), { openSync } = fs;
      fs.openSync = (path, flags, mode) => openSync(flags === 'w' ? '/dev/full' : path, flags, mode);`;
    const env = otherRuntime('filling', `exec '${process.execPath}' -r '${state('refuse.cjs', refuse)}' "$@"`);
    copyFileSync(`${ROOT}test/data/profile-v1.json`, project('sent.json'));
    expect(failure(env, ['--device', 'sent.json'])).toMatch('storage is full');
  });

  test('a crash', () => {
    expect(failure(otherRuntime('crashing', 'kill -SEGV $$'))).toMatch(/crashed with SIGSEGV.*driver.*logcat/);
  });
});

test.each([
  ['tiles --serial A', '--serial needs --adb'],
  ['plan missing.json --adb', 'no such file'],
  ['tiles --adb --device quest4', 'not a known device'],
])('%s is bad input, and adb is not called', (args, message) => {
  const { status, stderr } = device.tilekit(args);
  expect([status, stderr, device.lines('adb-calls')]).toEqual([2, expect.stringContaining(message), []]);
});
