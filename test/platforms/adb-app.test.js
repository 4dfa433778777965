// exec --adb --app from the packed package, through the real adb and adbd: `npm run test:platforms -- adb`.
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { LAYER_NAME, LINK_FILE, layerLibrary } from '../../lib/exec/layer-files.js';
import { EARLIER, GAME, headsetApp, installApp, lastLine, putSettings, traces } from '../adb/standins/apps.js';
import { expectRunningOn, startUntil } from '../adb/standins/device.js';
import { ROOT } from '../support/environment.js';
import { scratch, spawn } from '../support/harness.js';
import { copyOfTheTree, install, NO_COMPILER, succeed } from '../support/install.js';
import { startDevice } from './android/device.js';
import { makeNdk } from './android/ndk.js';

const file = scratch();
const [cwd, state] = [file('my project'), file('device/state')];
const BIN = `${cwd}/node_modules/tilekit/dist/cjs/cli/bin.js`;
const EXEC = `exec --adb --app ${GAME}`;
const LIBRARY = 'libVkLayer_tilekit.so';
const env = { ANDROID_NDK_HOME: file('the ndk'), TILEKIT_CACHE: file('cache'), ANDROID_SERIAL: '', TMPDIR: file() };
const patiently = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });
const tilekit = (args, more) => spawn(process.execPath, [BIN, ...args.split(' ')], { cwd, env: { ...env, ...more } });
const following = (args, more) =>
  startUntil('Following', args.split(' '), { cwd, env: { ...env, ...more }, detached: true }, BIN);
let device;
let compiled;

async function boot() {
  device?.stop();
  device = await startDevice(file('device'), { driver: 'noHeap' });
  env.ADB = device.adb;
}

const startGame = () => device.shell(`am force-stop ${GAME}; am start -n '${GAME}/.Main$Vr'`);

function expectAsItWas() {
  expect(traces(state)).toEqual({ settings: EARLIER, files: [] });
  expect(device.shell('ls -A /data/local/tmp') + spawn(device.adb, ['reverse', '--list']).stdout.trim()).toBe('');
}

beforeAll(async () => {
  // With no sources, packing builds nothing again.
  const source = copyOfTheTree(file('source'));
  cpSync(`${ROOT}dist`, `${source}/dist`, { recursive: true });
  rmSync(`${source}/lib`, { recursive: true });
  const tarball = succeed('npm', ['pack', '--silent'], { cwd: source }).trim().split('\n').at(-1);
  install(cwd, [`${source}/${tarball}`, '--ignore-scripts'], NO_COMPILER);
  compiled = makeNdk(env.ANDROID_NDK_HOME);
  await boot();
});
beforeEach(() => {
  device.shell(`am force-stop ${GAME}`);
  installApp(state, GAME, headsetApp());
  putSettings(state, EARLIER);
});
afterAll(() => device?.stop());

test("the NDK has no vk_layer.h, and the loader stops an app whose layer's file is gone", async () => {
  const clang = `${env.ANDROID_NDK_HOME}/toolchains/llvm/prebuilt/linux-x86_64/bin/clang++`;
  const source = file('layer.cc', '#include <vulkan/vk_layer.h>\n');
  expect(spawn(clang, ['--target=x86_64-linux-android29', '-c', source, '-o', file('layer.o')]).stderr).toMatch(
    'NDK has no',
  );
  putSettings(state, { enable_gpu_debug_layers: 1, gpu_debug_app: GAME, gpu_debug_layers: LAYER_NAME });
  startGame();
  await patiently(() => expect(lastLine(state)).toMatch(/failed at.*CreateInstance/));
  rmSync(`${state}/settings`, { recursive: true });
});

test("two commands audit an app with the device's own tiles, and leave the device as it was", async () => {
  const run = tilekit(`${EXEC} --duration 5s --save calls.jsonl.gz`);
  expect([run.status, run.stderr]).toEqual([0, expect.stringMatching(/Compiling the layer.*Found no problems/s)]);
  expectAsItWas();
  await expectRunningOn(state);
  const { status, stdout, stderr } = tilekit('calls.jsonl.gz --json');
  expect(status, stderr).toBe(0);
  // The stand-in driver's answer, with an origin and an apron that no model gives.
  const tile = { source: 'profile', tileSize: { width: 240, height: 192 }, origin: { x: -16, y: -8 } };
  expect(JSON.parse(stdout)).toMatchObject({
    passes: [{ name: 'Eyes', tiles: [tile] }],
    findings: [{ kind: 'needless-store', certain: true }],
  });
});

test("a terminal's Ctrl-C, which reaches adb too, is an ordinary end, twice too; and nothing is compiled again", async () => {
  const before = readFileSync(compiled, 'utf8');
  // It comes again while the device is being tidied.
  const again = `#!/bin/sh\n[ "$2" != --remove ] || kill -INT -$PPID\nexec '${device.adb}' "$@"\n`;
  writeFileSync(file('adb-again'), again, { mode: 0o755 });
  const { child, ended } = await following(EXEC, { ADB: file('adb-again') });
  expect(device.shell(`run-as ${GAME} stat -c %a ${LINK_FILE}; grep -rl @tilekit-app /data/local/tmp`)).toBe('600\n');
  process.kill(-child.pid, 'SIGINT');
  expect(await ended).toMatchObject({
    status: 0,
    output: expect.stringMatching(/Found no problems.*\n.*add --save FILE.\n$/),
  });
  expectAsItWas();
  expect(readFileSync(compiled, 'utf8')).toBe(before);
});

test('another app that finds the socket is heard only with the token', async () => {
  const { child, ended } = await following(`${EXEC} --save both.jsonl`);
  const other = installApp(state, 'com.example.other', headsetApp('frames=1'));
  copyFileSync(`${state}/apps/${GAME}/data/${LIBRARY}`, `${other}/data/${LIBRARY}`);
  const [socket, token, proof] = readFileSync(`${state}/apps/${GAME}/data/${LINK_FILE}`, 'utf8').split('\n');
  for (const guess of [token, token.replace(/./g, '0')]) {
    writeFileSync(`${other}/data/${LINK_FILE}`, `${socket}\n${guess}\n${proof}\n`);
    const layer = `STANDIN_DEBUG_LAYERS=${LAYER_NAME} STANDIN_LAYER_FOLDER=$PWD`;
    expect(device.shell(`cd /state/apps/com.example.other/data && ${layer} ../start`)).toBe('frame 1\n');
  }
  child.kill('SIGINT');
  expect((await ended).status).toBe(0);
  // One is the game's.
  expect(readFileSync(`${cwd}/both.jsonl`, 'utf8').match(/"vkCreateRenderPass2/g)).toHaveLength(2);
});

test('if tilekit is killed, the app runs on and can start again, and the next command closes the socket', async () => {
  const { child } = await following(EXEC);
  child.kill('SIGKILL');
  await patiently(() => expect(traces(state)).toEqual({ settings: EARLIER, files: [] }));
  await expectRunningOn(state);
  expect(tilekit('trace --adb').stderr).toMatch('Cleared the socket');
  expectAsItWas();
});

test('after a pulled cable the calls so far are kept, and the next command clears the device and says so', async () => {
  const { ended } = await following(`${EXEC} --save cut.jsonl`);
  await patiently(() => expect(existsSync(`${cwd}/cut.jsonl`)).toBe(true));
  device.unplug();
  expect(await ended).toMatchObject({ status: 1, output: expect.stringMatching(/clears it.*disconnected midway/s) });
  expect(tilekit('cut.jsonl').status).toBe(0);
  expect(traces(state).settings.gpu_debug_layers).toBe(LAYER_NAME);
  await boot();
  expect(tilekit('trace --adb').stderr).toMatch('Cleared the layer and the settings');
  expectAsItWas();
});

test('an app that probes for Vulkan and draws with OpenGL ES is told so', () => {
  installApp(state, GAME, headsetApp('gles'));
  const { status, stderr } = tilekit(`${EXEC} --duration 1s --report report.json`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/draws with\s+OpenGL\s+ES/)]);
  expect(JSON.parse(readFileSync(`${cwd}/report.json`, 'utf8')).checked).toBe(false);
  expectAsItWas();
});

test("with no NDK it says how to get one, and the Linux layer serves as a prebuild or as the user's own", () => {
  const bare = { ANDROID_NDK_HOME: file('nothing'), HOME: file('nothing'), TILEKIT_CACHE: file('empty cache') };
  installApp(state, GAME, headsetApp('frames=2'));
  expect(tilekit(EXEC, bare)).toMatchObject({ status: 1, stderr: expect.stringMatching(/SDK\s+Manager/) });
  const prebuilds = `${cwd}/node_modules/tilekit/prebuilds/android-x64`;
  for (const [folder, more] of [[file('own'), { TILEKIT_ANDROID_RUNTIME: file('own') }], [prebuilds]]) {
    mkdirSync(folder, { recursive: true });
    copyFileSync(layerLibrary(process.env), `${folder}/${LIBRARY}`);
    expect(tilekit(EXEC, { ...bare, ...more }).status).toBe(0);
  }
  expectAsItWas();
});
