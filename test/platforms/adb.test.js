// The packed package, through the real adb and adbd, in nodejs-mobile's Node: `npm run test:platforms -- adb`.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { zipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startUntil } from '../adb/standins/device.js';
import { ROOT, STANDINS } from '../support/environment.js';
import { scratch, spawn } from '../support/harness.js';
import { copyOfTheTree, install, NO_COMPILER, succeed } from '../support/install.js';
import { startDevice } from './android/device.js';
import { makeNdk } from './android/ndk.js';
import { makeSdk } from './android/sdk.js';

const file = scratch();
const cwd = file('my project');
const BIN = `${cwd}/node_modules/tilekit/dist/cjs/cli/bin.js`;
const env = {
  ANDROID_NDK_HOME: file('the sdk/ndk/27.0.1'),
  TILEKIT_CACHE: file('cache'),
  // The stand-in runtime serves as its own loader, so Khronos's is never fetched.
  TILEKIT_OPENXR_ANDROID: file('loader.aar'),
  ANDROID_SERIAL: '',
  ...NO_COMPILER,
};
const patiently = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });
const project = (name, contents) => file(`my project/${name}`, contents);
const state = (name, contents) => file(`device/state/${name}`, contents);
const app = (name) => state(`apps/dev.tilekit.runner/${name}`);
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
  // As pnpm's init leaves a project.
  project('package.json', JSON.stringify({ devEngines: { packageManager: { name: 'pnpm', onFail: 'download' } } }));
  file('loader.aar', zipSync({ 'jni/x86_64/libopenxr_loader.so': readFileSync(`${STANDINS}/libstandin_runtime.so`) }));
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

test('an NDK whose C++ library lacks something that Node imports is refused before anything is built', () => {
  makeNdk(file('odd ndk'));
  const library = file(
    'odd ndk/toolchains/llvm/prebuilt/linux-x86_64/sysroot/usr/lib/x86_64-linux-android/libc++_shared.so',
  );
  const bytes = readFileSync(library, 'latin1').replaceAll('_ZSt7nothrow', '_ZSt7nothing');
  rmSync(library);
  writeFileSync(library, bytes, 'latin1');
  const { json, stderr } = tilekit('tiles --adb --json', { ANDROID_NDK_HOME: file('odd ndk') });
  expect(json.error.message).toMatch(/needs _ZSt7nothrow.*ANDROID_NDK_HOME/);
  expect(stderr).toMatch(/^Fetching nodejs-mobile.*\ntilekit: /);
});

test("the first run compiles the addon, makes the driver's calls and verifies its pixels", () => {
  const { status, stdout, stderr } = tilekit('run example:deferred --adb --json');
  expect(status, stdout + stderr).toBe(0);
  expect(stderr).toMatch(/Compiling.*Copying/s);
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
  expect([check.stdout.includes('--xr'), existsSync(app(''))]).toEqual([true, false]);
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

const stuck = (...more) => {
  project('stuck.js', "console.log('ready'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120000);");
  return startUntil('ready', ['on-device', 'stuck.js', ...more], { cwd, env }, BIN);
};

describe('--xr', () => {
  const failure = (more) => tilekit('doctor --adb --xr --json', more).json.error.message;
  const logged = () => readFileSync(app('standin.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
  const left = () =>
    device.shell(
      `pidof dev.tilekit.runner; pgrep -x node; ls ${app('data/files').replace(file('device'), '')}/* | grep run-`,
    );

  test('with no build tools beside the NDK, it says which to install', () => {
    expect(failure({ HOME: file('nothing'), ANDROID_HOME: '', ANDROID_SDK_ROOT: '' })).toMatch(
      /no build tools.*SDK Manager/,
    );
  });

  test('the first run builds, signs and installs the app, where the runtime passes the checks of the hint', () => {
    makeSdk(file('the sdk'));
    const { status, stdout, stderr } = tilekit('check --adb --xr --require hint --junit xr.xml');
    expect(status, stdout + stderr).toBe(0);
    expect(stderr).toMatch(/Building and signing.*Installing.*adb uninstall dev.tilekit.runner/s);
    expect(readFileSync(project('xr.xml'), 'utf8')).toContain('failures="0"');
    expect(logged().filter(({ violation }) => violation)).toEqual([]);
  });

  test("the second installs nothing and leaves nothing, and the example's hint arrives at the runtime", () => {
    const files = () => device.shell('find /data/local/tmp /state/apps/dev.tilekit.runner/lib -type f | xargs ls -il');
    const before = files();
    rmSync(app('standin.jsonl'));
    symlinkSync(`${ROOT}node_modules/vitest`, project('node_modules/vitest'));
    const { status, stdout, stderr } = tilekit('on-device node_modules/tilekit/examples/on-device/hint.test.ts --xr');
    expect([status, stdout, stderr]).toEqual([0, expect.stringMatching(/\n3 passed, 0 failed, 0 skipped/), '']);
    const eye = tilekit('tiles --adb --no-discard --json').json.tiles.map(({ tileSize, apronSize, origin }) => ({
      tileSize,
      apronSize,
      origin,
    }));
    expect(logged().filter(({ call }) => call === 'xrSetTilePropertiesHintMETA')).toMatchObject([{ tiles: eye }]);
    expect([files(), left()]).toEqual([before, '']);
  });

  test('run sends the hint, and with no runtime doctor says so', () => {
    expect(tilekit('run --adb --xr --repeat 0 --json').json).toMatchObject({
      verified: true,
      hint: { status: 'sent' },
    });
    state('app-options', 'noRuntime');
    const { json } = tilekit('doctor --adb --xr --json');
    rmSync(state('app-options'));
    expect(json.support.hint.reason).toMatch('No OpenXR runtime');
  });

  test('scripts that come at once take turns, and each has the arguments, files and end that it has without the app', () => {
    project('given.txt', 'ü');
    project(
      'ends.cjs',
      `const fs = require('node:fs'), [end, name] = process.argv.slice(2);
      console.log(JSON.stringify([process.argv.slice(4), process.env.WORD])); fs.copyFileSync('given.txt', name);
      if (end === 'exit') process.exit(3);
      if (end === 'late') process.on('exit', () => { process.exitCode = 4; });
      if (end === 'throw') throw new Error('in plain sight');
      if (end === 'abort') process.abort();
      if (end.startsWith('SIG')) { process.kill(process.pid, end); setTimeout(() => {}, 60000); }`,
    );
    const ends = { exit: 3, late: 4, throw: 1, abort: 134, SIGSEGV: 139, SIGKILL: 137, SIGSTOP: 147 };
    const words = ['', `a'b"c $(touch x)\n色`];
    const script = `import { runOnDevice } from 'tilekit/adb';
      console.log(JSON.stringify(await Promise.all(${JSON.stringify(Object.keys(ends))}.map((end) => runOnDevice('ends.cjs',
        { xr: true, args: [end, end + '.txt', ...${JSON.stringify(words)}], env: { WORD: end }, push: ['given.txt'], pull: [end + '.txt'] })))));`;
    const runs = JSON.parse(succeed(process.execPath, [project('turns.mjs', script)], { cwd, env }));
    expect(runs).toMatchObject(
      Object.entries(ends).map(([end, status]) => ({
        status,
        stdout: `${JSON.stringify([words, end])}\n`,
        pulled: [`${end}.txt`],
      })),
    );
    expect(runs[2].stderr).toMatch(/in plain sight.*ends\.cjs:5/s);
    expect(runs.at(-1).stderr).toMatch("Android froze tilekit's app");
    expect(readFileSync(app('tombstones'), 'utf8').split('\n').sort()).toEqual(['', '11', '6']);
  });

  test.each([
    ['asleep', '', /is asleep.*Put the headset on/],
    ['dialog', 'com.oculus.vrshell/.GuardianDialogActivity', /dialog for the boundary/],
  ])('a headset that holds the app is named: %s', async (name, contents, message) => {
    state(name, contents);
    const said = failure();
    rmSync(state(name));
    expect(said).toMatch(message);
    await patiently(() => expect(left()).toBe(''));
  });

  test('an app that dies at its start is called that', () => {
    renameSync(app('lib'), app('hidden'));
    const said = failure();
    renameSync(app('hidden'), app('lib'));
    expect(said).toMatch(/died at its start.*SIGABRT.*logcat/);
  });

  test('Ctrl-C ends the app', async () => {
    const { child, ended } = await stuck('--xr');
    expect(left()).toMatch(/^\d+\n\d+\nrun-/);
    child.kill('SIGINT');
    expect((await ended).signal).toBe('SIGINT');
    await patiently(() => expect(left()).toBe(''));
  });

  test('a changed signing key is named, with the way out', () => {
    rmSync(file('cache/signing-key'), { recursive: true });
    // Another loader makes it another app.
    const loader = { TILEKIT_OPENXR_ANDROID: `${STANDINS}/libstandin_runtime.so` };
    expect(failure(loader)).toMatch(/another signing key.*adb uninstall dev.tilekit.runner/);
    succeed(device.adb, ['uninstall', 'dev.tilekit.runner']);
    expect(tilekit('doctor --adb --xr --json', loader).json.runtime).toBe('tilekit stand-in');
  });
});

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
