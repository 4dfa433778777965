// exec --adb --app, through the stand-in adb and the stand-in for Android's loader.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { execApp, recordTrace } from '../../lib/adb/index.js';
import { ExecSession } from '../../lib/exec/exec-session.js';
import { LAYER_NAME, layerLibrary } from '../../lib/exec/layer-files.js';
import { refusal, useStandins } from '../support/harness.js';
import { EARLIER, GAME, headsetApp, installApp, lastLine, putSettings, traces } from './standins/apps.js';
import { ATTACHED, expectRunningOn, useDevice } from './standins/device.js';

const standins = useStandins();
const device = useDevice();
const { project, state } = device;
const EXEC = ['exec', '--adb', '--app', GAME];
const patiently = (check) => vi.waitFor(check, { timeout: 60_000 });

beforeEach(() => {
  copyFileSync(layerLibrary(process.env), state('runtime/libVkLayer_tilekit.so'));
  device.boot(standins.env('', { validation: false }));
  installApp(state(), GAME, headsetApp());
  putSettings(state(), EARLIER);
  for (const [name, value] of Object.entries(device.env)) vi.stubEnv(name, value);
});
afterEach(vi.unstubAllEnvs);

function expectAsItWas(settings = EARLIER) {
  const sockets = device.lines('sockets').join('');
  expect([traces(state()), readdirSync(state('tmp')), sockets]).toEqual([{ settings, files: [] }, [], '']);
}

/** Runs the least command that reaches the device, and gives what it says of that. */
async function notesOfNextCommand() {
  const notes = [];
  await expect(recordTrace({ onNote: (note) => notes.push(note) })).rejects.toThrow('The trace is empty');
  return notes.join('\n');
}

test.each(['', 'label'])("a headset's frames are saved and audited, and the device is as it was: %s", (label) => {
  installApp(state(), GAME, headsetApp(`frames=8 ${label}`));
  const run = device.tilekit([...EXEC, '--save', 'calls.jsonl.gz', '--report', 'report.json']);
  expect(run, run.stderr).toMatchObject({ status: 0, stdout: '' });
  expect(JSON.parse(readFileSync(project('report.json'), 'utf8'))).toMatchObject({ checked: true, problems: [] });
  expectAsItWas();
  const { passes, findings, notes } = device.tilekit('calls.jsonl.gz --json').json;
  expect(notes.join()).toMatch(label ? /8 of the capture's 8.*markers/ : /8 of the capture's 8.*runtime's images/);
  expect(passes).toMatchObject([{ name: 'Eyes' }]);
  expect(findings).toMatchObject([{ kind: 'needless-store', certain: true, bytes: 320 * 352 * 2 * 4 * 4 }]);
});

test.each([
  ["the driver's own heap", '', {}],
  ['a heap that is lent', 'hide=VK_QCOM_tile_memory_heap', { fallback: 'adreno830' }],
])("a plan puts an app's shadow map in %s", async (_, driver, lent) => {
  device.boot(standins.env(driver, { validation: false }));
  installApp(state(), GAME, headsetApp('frames=4 shadows'));
  const plan = project('plain.jsonl');
  await execApp(GAME, { save: plan });
  if (lent.fallback)
    expect(await execApp(GAME, { plan })).toMatchObject({
      status: 1,
      placed: [],
      notes: expect.arrayContaining([expect.stringContaining('--fallback adreno830')]),
    });
  const report = await execApp(GAME, { plan, ...lent });
  expect(report).toMatchObject({ status: 0, problems: [], refused: [], placed: [{ name: 'depth 320x352' }] });
  expect([report.binds >= 4, /modelled/.test(report.notes)]).toEqual([true, 'fallback' in lent]);
  expect(lastLine(state())).toBe('frame 4');
  expectAsItWas();
  // The stand-in demands more than Vulkan does: that every pass states its reserve.
  standins.forget();
});

test('saved tiles answer for their own pass, and with --adb the driver answers for any size', async () => {
  onTestFinished(device.wipe);
  installApp(state(), GAME, headsetApp('frames=4'));
  await execApp(GAME, { save: project('own.jsonl') });
  const sourceWith = (flags) => device.tilekit(`tiles own.jsonl --json${flags}`).json.tiles[0].source;
  expect(['', ' --scale 2', ' --scale 2 --adb'].map(sourceWith)).toEqual(['profile', 'model', 'driver']);
});

test('where the driver gives no tiles, the model of its GPU does', () => {
  device.boot(standins.env('adreno=650,hide=VK_QCOM_tile_properties', { validation: false }));
  installApp(state(), GAME, headsetApp('frames=4'));
  expect(device.tilekit([...EXEC, '--save', 'older.jsonl']).stderr).toMatch('`tilekit older.jsonl` audits');
  const [own, named] = ['', ' --device adreno650'].map((flag) => device.tilekit(`older.jsonl --json${flag}`).json);
  expect(own.passes[0].tiles).toMatchObject([{ source: 'model', tileSize: named.passes[0].tiles[0].tileSize }]);
  expect(own.notes).toContainEqual(expect.stringMatching(/on Adreno \(TM\) 650.*, whose driver gave no tiles/));
});

test('execApp ends at its duration, and the app runs on', async () => {
  expect(await execApp(GAME, { duration: 0.1 })).toMatchObject({ status: 0, checked: true, notes: [] });
  expectAsItWas();
  await expectRunningOn(state());
});

test('a link that closes while the app runs on cuts the run short', async () => {
  const onProgress = () => {
    const busy = vi.spyOn(ExecSession.prototype, 'busy', 'get').mockReturnValue(false);
    onTestFinished(() => busy.mockRestore());
  };
  expect(await execApp(GAME, { onProgress })).toMatchObject({
    status: 1,
    checked: false,
    notes: [expect.stringContaining('still runs, but its calls stopped')],
  });
  expectAsItWas();
});

test('Ctrl-C is an ordinary end, and till then other commands leave the layer alone', async () => {
  const { child, ended } = await device.start('Following', EXEC);
  await expect(execApp(GAME)).rejects.toMatchObject(refusal('ADB_ERROR', 'Another tilekit exec'));
  expect(traces(state()).settings).toEqual({
    enable_gpu_debug_layers: '1',
    gpu_debug_app: GAME,
    gpu_debug_layers: LAYER_NAME,
  });
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, output: expect.stringContaining('Found no problems') });
  expectAsItWas();
});

test('a device that loses its power gives what came before, and the next command clears it and says so', async () => {
  const notes = [];
  const onProgress = () => {
    process.kill(Number(readFileSync(state('tmp/tilekit-layer/owner'), 'utf8')), 'SIGKILL');
    state('devices', '');
  };
  const save = project('cut.jsonl');
  expect(await execApp(GAME, { save, onProgress, onNote: (note) => notes.push(note) })).toMatchObject({
    status: 1,
    checked: false,
    notes: [expect.stringContaining('disconnected midway')],
  });
  expect([notes.join(), readFileSync(save, 'utf8')]).toEqual(
    ['Any tilekit command', 'vkQueueSubmit2'].map((words) => expect.stringContaining(words)),
  );
  expect(traces(state()).files).toHaveLength(2);
  state('devices', ATTACHED);
  // After a restart, the owner's number may be that of whoever looks for it.
  state('tmp/tilekit-layer/owner', 'self');
  expect(await notesOfNextCommand()).toMatch('Cleared the layer and the settings');
  expectAsItWas();
});

test("settings of tilekit's are cleared even where its record is lost, and another tool's are not", async () => {
  expect(await notesOfNextCommand()).toBe('');
  expectAsItWas();
  putSettings(state(), { enable_gpu_debug_layers: 1, gpu_debug_app: GAME, gpu_debug_layers: LAYER_NAME });
  state(`apps/${GAME}/data/libVkLayer_tilekit.so`, '');
  expect(await notesOfNextCommand()).toMatch('Cleared the layer');
  expectAsItWas({});
});

describe('what goes wrong has its cause and remedy, and leaves the device and the saved calls as they were:', () => {
  const app = (options) => () => installApp(state(), GAME, options);
  const GUARDIAN = 'com.oculus.guardian/com.oculus.vrguardianservice.guardiandialog.GuardianDialogActivity';
  afterEach(() => {
    expect(readFileSync(project('old.jsonl'), 'utf8')).toBe('earlier');
    expectAsItWas();
  });
  const run = (options) => execApp(GAME, { save: project('old.jsonl', 'earlier'), ...options });

  test.each([
    ['not installed', () => rmSync(state(`apps/${GAME}`), { recursive: true }), /has no app.*pm list packages/],
    ['not debuggable', app({ debuggable: false }), /not debuggable.*Development Build/],
    ['32-bit', app({ abi: 'armeabi-v7a' }), /32-bit app.*ARM64/],
    ['no boundary', () => state('dialog', GUARDIAN), /dialog for the boundary.*Put the headset on/],
    ['locked settings', () => state('settings-locked', ''), /change its settings.*developer options/],
  ])('%s', async (_, arrange, message) => {
    arrange();
    await expect(run()).rejects.toThrow(message);
  });

  test('a crash at its start', async () => {
    app(headsetApp('frames=0 gles crash'))();
    const { status, checked, notes } = await run();
    expect([status, checked, notes[0]]).toEqual([
      1,
      false,
      expect.stringMatching(/died at its start.*SIGSEGV.*logcat/),
    ]);
  });

  test('OpenGL ES', async () => {
    app(headsetApp('gles'))();
    const stop = new AbortController();
    const result = run({ signal: stop.signal });
    await patiently(() => expect(lastLine(state())).toBe('gles'));
    stop.abort();
    const { status, checked, notes } = await result;
    expect([status, checked, notes[0]]).toEqual([1, false, expect.stringMatching(/OpenGL ES.*trace --adb/)]);
  });
});

test('a name or a time that is none is refused, and adb is not called', async () => {
  await expect(execApp('a.b;reboot')).rejects.toMatchObject(refusal('INVALID_ARGUMENT', 'takes a package name'));
  await expect(execApp(GAME, { duration: 'soon' })).rejects.toMatchObject(refusal('INVALID_ARGUMENT', 'takes a time'));
  expect(device.lines('adb-calls')).toEqual([]);
});

test('a crash later fails the run and keeps the calls, and is not blamed on the next, with no window to wait for', async () => {
  state('no-window', '');
  installApp(state(), GAME, headsetApp('frames=2 crash'));
  const { status, notes } = await execApp(GAME, { save: project('crashed.jsonl') });
  expect([status, notes[0], existsSync(project('crashed.jsonl'))]).toEqual([
    1,
    expect.stringMatching(/crashed \(signal 11/),
    true,
  ]);
  installApp(state(), GAME, headsetApp('frames=1'));
  expect(await execApp(GAME)).toMatchObject({ status: 0, notes: [] });
});

test.each([
  ['exec --adb', '--adb needs --app'],
  [`exec --adb --app ${GAME} -- true`, 'and not both'],
])('%s is bad input, and adb is not called', (args, message) => {
  const { status, stderr } = device.tilekit(args);
  expect([status, stderr, device.lines('adb-calls')]).toEqual([2, expect.stringContaining(message), []]);
});
