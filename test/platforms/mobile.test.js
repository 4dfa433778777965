// The library and the command line in nodejs-mobile's libnode.so, which has no ICU: `npm run test:platforms -- mobile`.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SAVED_AS } from '../support/encodings.js';
import { ROOT } from '../support/environment.js';
import { BIN, scratch, spawn, tilekit, useStandins } from '../support/harness.js';

const standins = useStandins();
const file = scratch();
const NODE = `${ROOT}out/mobile/node`;
const FRAME = 'examples/frames/deferred.jsonc';

function inMobile(args, env = {}, node = NODE) {
  const { status, stdout, stderr } = spawn(node, args, { env });
  expect([status, stderr], stdout).toEqual([0, '']);
  return stdout;
}

const cli = (command, env) => inMobile([BIN, ...command.split(' ')], env);
const json = (command, env) => JSON.parse(cli(`${command} --json`, env));

test('it is Node 18 for Android, with no ICU', () => {
  expect(inMobile(['-p', "[process.version, process.platform, typeof Intl].join(' ')"])).toBe(
    'v18.20.4 android undefined\n',
  );
});

test("an uncaught error reaches standard error, and not only Android's log", () => {
  expect(spawn(NODE, ['-e', "throw new Error('in plain sight')"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('in plain sight'),
  });
});

test("a crash reaches Android's handler, which writes the tombstone, and WebAssembly's own faults do not", () => {
  const env = { STANDIN_TOMBSTONES: file('tombstones') };
  // One function, which loads from a memory of no pages.
  const module = '0061736d01000000010401600000030201000503010000070501016600000a0a01080041002802001a0b';
  const script = `try { new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${module}', 'hex'))).exports.f(); }
    catch (error) { fs.writeSync(1, error.message); process.kill(process.pid, 'SIGSEGV'); }`;
  expect(spawn(NODE, ['-e', script], { env })).toMatchObject({
    signal: 'SIGSEGV',
    stdout: 'memory access out of bounds',
  });
  expect(readFileSync(env.STANDIN_TOMBSTONES, 'utf8')).toBe('11\n');
});

test('every module of both builds loads', () => {
  const script = `const walk = (path) => fs.statSync(path).isDirectory() ? fs.readdirSync(path).flatMap((name) => walk(path + '/' + name)) : [path];
    const modules = walk('./dist').filter((path) => path.endsWith('.js') && !/(bin|-side|vitest-api|vitest-file|node-pause)\\.js$/.test(path));
    Promise.all(modules.map((path) => import(path))).then(({ length }) => console.log(length));`;
  expect(Number(inMobile(['-e', script]))).toBeGreaterThan(200);
});

test.each([
  'tiles --device quest3',
  `plan ${FRAME} --device adreno830`,
  'trace examples/trace.txt',
  'audit example:godot-mobile --device quest3',
])('`%s` prints and draws what it does on a desktop', (command) => {
  const [here, there] = ['here', 'there'].map((place) => file(`${command.split(' ')[0]}-${place}.html`));
  expect(spawn(NODE, [BIN, ...command.split(' '), '--html', there]).stdout).toBe(
    tilekit(`${command} --html ${here}`).stdout,
  );
  expect(readFileSync(there, 'utf8')).toBe(readFileSync(here, 'utf8'));
});

test.each(Object.keys(SAVED_AS))('a frame saved as %s is read, and keeps a name outside ASCII', (kind) => {
  const text = readFileSync(ROOT + FRAME, 'utf8').replaceAll('"albedo"', '"färg色🎨"');
  const { resources } = json(`plan ${file('frame.jsonc', SAVED_AS[kind](text))} --device adreno830`);
  expect(Object.keys(resources)).toContain('färg色🎨');
});

test.each([
  ['', 'driver'],
  ['passive', 'emulated'],
])('a frame verifies with %j', (options, source) => {
  expect(json('run --fallback adreno830', standins.env(options))).toMatchObject({
    verified: true,
    tileMemory: { source },
  });
});

test('the checks pass against the stand-in driver', () => {
  const { failed, passed } = json('check', standins.env());
  expect([failed, passed > 10]).toEqual([0, true]);
});

test("given an app's VM and Activity, the library opens a session and sends the hint", () => {
  const script = `const gpu = require('tilekit').open({ xr: true, android: { vm: 0xb400007123456789n, activity: 0xb400007abcdef011n } });
    console.log(gpu.xr.setTileHint(gpu.tileProperties({ width: 64, height: 64, color: ['rgba8'] })).status); gpu.close();`;
  // Debian's loader has no xrInitializeLoaderKHR, which the stand-in runtime has.
  const env = { ...standins.env(), TILEKIT_OPENXR_LOADER: `${ROOT}out/dev/standins/libstandin_runtime.so` };
  expect(inMobile(['-e', script], env)).toBe('sent\n');
});

test('where the app opened libnode with RTLD_LOCAL, the process lives and is told the remedy', () => {
  const inApp = (...args) => inMobile(args, {}, `${NODE}-local`);
  expect(JSON.parse(inApp(BIN, 'doctor', '--json')).addon).toEqual({
    loaded: false,
    reason: expect.stringMatching('undefined symbol: napi_.*RTLD_GLOBAL'),
  });
  const script =
    "try { require('tilekit').open({ fallback: false }).commands(); } catch (error) { console.log(error.name, error.message); }";
  expect(inApp('-e', script)).toMatch(/^TileKitError .*RTLD_GLOBAL/);
});
