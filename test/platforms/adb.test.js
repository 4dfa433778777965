// The packed package, through the real adb and adbd, in nodejs-mobile's Node: `npm run test:platforms -- adb`.
import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startUntil } from '../adb/standins/device.js';
import { ROOT } from '../support/environment.js';
import { scratch, spawn } from '../support/harness.js';
import { copyOfTheTree, install, NO_COMPILER, succeed } from '../support/install.js';
import { startDevice } from './android/device.js';
import { makeNdk } from './android/ndk.js';

const file = scratch();
const cwd = file('my project');
const BIN = `${cwd}/node_modules/tilekit/dist/cjs/cli/bin.js`;
const env = { ANDROID_NDK_HOME: file('the ndk'), TILEKIT_CACHE: file('cache'), ANDROID_SERIAL: '', ...NO_COMPILER };
const patiently = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });
const project = (name, contents) => file(`my project/${name}`, contents);
let device;
let compiled;

function tilekit(args, more) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  const result = spawn(process.execPath, [BIN, ...words], { cwd, env: { ...env, ...more } });
  return Object.defineProperty(result, 'json', { get: () => JSON.parse(result.stdout) });
}

async function boot(name, options) {
  device?.stop();
  device = await startDevice(file(name), options);
  env.ADB = device.adb;
}

beforeAll(async () => {
  const source = copyOfTheTree(file('source'));
  const tarball = succeed('npm', ['pack', '--silent'], { cwd: source }).trim().split('\n').at(-1);
  install(cwd, [`${source}/${tarball}`, '--ignore-scripts'], NO_COMPILER);
  compiled = makeNdk(env.ANDROID_NDK_HOME);
  await boot('device');
});
afterAll(() => device?.stop());

test('the device is as strict as Android', () => {
  const script =
    'echo $USER_ID; echo $KSH_VERSION; ls --version; for p in / /tmp /data /system /data/local/tmp; do touch $p/x && rm $p/x && echo $p; done; command -v node npm cc';
  expect(device.shell(script)).toMatch(/^2000\n.*MIRBSD KSH.*\ntoybox.*\n\/data\/local\/tmp\n$/);
});

test('with no NDK, it says how to get one before it fetches anything', () => {
  const { status, json } = tilekit('tiles --adb --json', { ANDROID_NDK_HOME: file('nothing'), HOME: file('nothing') });
  expect([status, json.error.message]).toEqual([1, expect.stringMatching(/holds no NDK.*SDK Manager/)]);
  expect(readdirSync(file('cache'))).toEqual([]);
});

test("the first run fetches Node, compiles the addon, makes the driver's calls and verifies its pixels", () => {
  const { status, stdout, stderr } = tilekit('run example:deferred --adb --json');
  expect(status, stdout + stderr).toBe(0);
  expect(stderr).toMatch(/Fetching nodejs-mobile.*Compiling.*Copying/s);
  expect(JSON.parse(stdout)).toMatchObject({ executed: true, verified: true, tileMemory: { source: 'driver' } });
  expect(JSON.parse(stdout).timing).toMatchObject({ ordinaryMs: expect.any(Number), plannedMs: expect.any(Number) });
});

test('the second compiles and pushes nothing, and leaves nothing', () => {
  const state = () => [readFileSync(compiled, 'utf8'), device.shell('find /data/local/tmp -type f | xargs ls -il')];
  const before = state();
  const { stdout, stderr } = tilekit('tiles --adb');
  expect([stdout, stderr]).toEqual([expect.stringContaining('from the driver'), '']);
  expect(state()).toEqual(before);
});

test('doctor, check and profile answer for the device, and their files come back under any name', () => {
  const name = `-it's "$(touch x)" ;ü`;
  expect(tilekit('doctor --adb --json').json.addon.path).toMatch(/^\/data\/local\/tmp\/tilekit\//);
  const check = tilekit(['check', '--adb', `--junit=${name}.xml`]);
  expect([check.status, check.stdout.match(/Activity/g)], check.stdout).toEqual([0, ['Activity']]);
  expect(readFileSync(project(`${name}.xml`), 'utf8')).toContain('failures="0"');
  expect(tilekit(['profile', '--adb', '--for', 'example:deferred', `--output=${name}.json`]).status).toBe(0);
  const tiles = (...args) => tilekit(['audit', 'example:deferred', '--json', ...args]).json.passes[0].tiles[0].tileSize;
  expect(tiles('--device', `./${name}.json`)).toEqual(tiles('--adb'));
});

test('the example test passes on the device, and one that fails there fails here', () => {
  const example = tilekit('on-device node_modules/tilekit/examples/on-device/tiles.test.ts');
  expect([example.status, example.stdout], example.stderr).toEqual([0, expect.stringMatching(/\n3 passed, 0 failed/)]);
  project('fails.test.ts', "import test from 'node:test';\ntest('it', () => { throw new Error(process.platform); });");
  expect(tilekit('on-device fails.test.ts')).toMatchObject({ status: 1, stdout: expect.stringContaining('android') });
});

test('what a script throws is shown', () => {
  project('throws.js', "throw new Error('in plain sight');");
  expect(tilekit('on-device throws.js')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/in plain sight.*throws\.js:1/s),
  });
});

test('runOnDevice, twice at once, passes arguments as text and keeps the streams apart', () => {
  project('echo.js', 'console.log(JSON.stringify(process.argv.slice(2))); console.error(process.getuid());');
  const words = [`a'b"c $(touch x) \`d\`;\n*`, 'ü色🎨 \\ %PATH%'];
  const script = `import { runOnDevice } from 'tilekit/adb';
    console.log(JSON.stringify(await Promise.all(${JSON.stringify(words)}.map((word) => runOnDevice('echo.js', { args: [word] })))));`;
  expect(JSON.parse(succeed(process.execPath, [project('host.mjs', script)], { cwd, env }))).toEqual(
    words.map((word) => ({ status: 0, stdout: `${JSON.stringify([word])}\n`, stderr: '2000\n' })),
  );
});

test('a trace is recorded, and profiling is left off', () => {
  copyFileSync(`${ROOT}examples/trace.txt`, file('device/state/trace.txt'));
  const { json } = tilekit('trace --adb --app com.example.game --delay 0 --json');
  expect([json, existsSync(file('device/state/profiling'))]).toEqual([
    tilekit('trace example:trace --json').json,
    false,
  ]);
});

const stuck = () => {
  project('stuck.js', "console.log('ready'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120000);");
  return startUntil('ready', ['on-device', 'stuck.js'], { cwd, env }, BIN);
};

test('Ctrl-C ends the processes on the device, and removes their folder', async () => {
  const { child, ended } = await stuck();
  const left = () => device.shell('pgrep -x node; ls /data/local/tmp/tilekit/* | grep run-');
  expect(left()).toMatch(/^\d+\n\d+\nrun-/);
  child.kill('SIGINT');
  expect((await ended).signal).toBe('SIGINT');
  await patiently(() => expect(left()).toBe(''));
});

test('a device that is unplugged midway is called that, and afterwards is offline or gone', async () => {
  const { ended } = await stuck();
  device.unplug();
  expect(await ended).toMatchObject({ status: 1, output: expect.stringContaining('disconnected midway') });
  expect(tilekit('tiles --adb --json').json.error.message).toMatch(/is offline|No device is attached/);
});

test('a full disk is called that, and nothing is left on it', async () => {
  await boot('small device', { diskBytes: 1 << 24 });
  expect(tilekit('tiles --adb --json').json.error.message).toMatch('storage is full');
  expect(device.shell('ls /data/local/tmp/tilekit')).toBe('');
});

test('with prebuilds no NDK is needed, and a check that could test nothing fails', async () => {
  const built = readdirSync(file('cache')).find((name) => name.startsWith('x86_64'));
  mkdirSync(project('node_modules/tilekit/prebuilds'), { recursive: true });
  cpSync(file(`cache/${built}`), project('node_modules/tilekit/prebuilds/android-x64'), { recursive: true });
  for (const path of [file(`cache/${built}`), env.ANDROID_NDK_HOME]) rmSync(path, { recursive: true });
  await boot('plain device', { driver: 'passive' });
  expect(tilekit('run --fallback adreno830 --adb --repeat 0 --json').json.verified).toBe(true);
  expect(tilekit('check --adb').status).toBe(1);
});
