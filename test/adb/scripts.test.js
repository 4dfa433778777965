// on-device and runOnDevice, through the stand-in adb.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { runOnDevice } from '../../lib/adb/index.js';
import { needs, refusal } from '../support/harness.js';
import { useDevice } from './standins/device.js';

needs(process.platform === 'win32' && 'the stand-in adb needs a POSIX shell');
const device = useDevice();
const { project, state } = device;
const patiently = (check) => vi.waitFor(check, { timeout: 60_000 });

beforeAll(() => {
  for (const [name, value] of Object.entries(device.env)) vi.stubEnv(name, value);
});
afterAll(vi.unstubAllEnvs);

test('two first runs at once each get their own arguments and files, whatever those hold', async () => {
  const script = project(
    'echo.cjs',
    `if (require.main === module) console.log(JSON.stringify([process.argv.slice(2), process.env.WORD, require('node:fs').readFileSync(process.argv[2], 'utf8')]));`,
  );
  const words = [`a'b"c $(touch x) \`d\`;\n*`, 'ü色🎨 \\ %PATH%'];
  const runs = await Promise.all(
    words.map((word) =>
      runOnDevice(script, { args: [word, '', '--json'], env: { WORD: word }, push: [project(word, word)] }),
    ),
  );
  expect(runs.map(({ stdout }) => JSON.parse(stdout))).toEqual(words.map((word) => [[word, '', '--json'], word, word]));
  expect(readdirSync(state('tmp/tilekit'))).toHaveLength(1);
});

test('TypeScript runs with its imports, its packages and tilekit, and its streams and status are its own', () => {
  mkdirSync(project('node_modules/shout'));
  project('node_modules/shout/index.js', "module.exports = (text) => require('node:util').format('%s!', text);");
  project('name.ts', "export enum Name { Headset = 'quest3' }");
  project(
    'main.ts',
    `import shout from 'shout'; import { deviceNames } from 'tilekit'; import { Name } from './name.js';
    const found: boolean = (await Promise.resolve(deviceNames())).includes(Name.Headset);
    process.stdout.write(shout(found) + process.argv.slice(2)); console.error('to stderr'); process.exitCode = 7;`,
  );
  const { status, stdout, stderr } = device.tilekit('on-device main.ts -- --help @');
  expect([status, stdout, stderr]).toEqual([7, 'true!--help,@', 'to stderr\n']);
});

test('folders go over and come back byte for byte, with execute bits and empty folders, and each file is listed', () => {
  const bytes = Buffer.from(Array.from({ length: 200_000 }, (_, index) => index % 251));
  for (const folder of ['deep', 'hollow']) mkdirSync(project(`a,b/${folder}`), { recursive: true });
  project('a,b/deep/data.bin', bytes);
  chmodSync(project('a,b/tool', ''), 0o755);
  symlinkSync('..', project('a,b/deep/loop'));
  project('copy.mjs', "import fs from 'node:fs'; fs.cpSync('a,b', 'out', { recursive: true });");
  expect(device.tilekit('on-device copy.mjs --push a,b --pull out --pull out/deep')).toMatchObject({
    status: 0,
    stderr: 'tilekit: Pulled out/deep/data.bin and out/tool.\n',
  });
  const executable = (name) => (statSync(project(`out/${name}`)).mode & 0o100) > 0;
  expect(readFileSync(project('out/deep/data.bin')).equals(bytes)).toBe(true);
  expect([executable('tool'), executable('deep/data.bin'), readdirSync(project('out/hollow'))]).toEqual([
    true,
    false,
    [],
  ]);
});

test.each([
  ['process.exit(3)', 3, ''],
  ["process.kill(process.pid, 'SIGSEGV')", 139, 'crashed with SIGSEGV'],
  ['process.abort()', 134, 'aborted with SIGABRT, as it does for process.abort()'],
])('a report replaces the last one after %s', async (end, status, message) => {
  const report = project('junit.xml', 'green');
  const script = project('red.cjs', `require('node:fs').writeFileSync('junit.xml', 'red'); ${end};`);
  const run = await runOnDevice(script, { pull: [report] });
  expect(run).toMatchObject({ status, pulled: [report], stderr: expect.stringContaining(message) });
  expect(readFileSync(report, 'utf8')).toBe('red');
});

test("an adb that turns LF into CRLF, as on Windows, changes nothing of a script's output", async () => {
  const adb = state(
    'windows-adb',
    `#!/bin/sh\n{ '${device.env.ADB}' "$@" 2>&1 >&3 | sed 's/$/\\r/' >&2; } 3>&1 | sed 's/$/\\r/'\n`,
  );
  chmodSync(adb, 0o755);
  vi.stubEnv('ADB', adb);
  const script = project('lines.js', "console.log('a\\nb\\r'); console.error('c');");
  const run = await runOnDevice(script).finally(() => vi.stubEnv('ADB', device.env.ADB));
  expect(run).toEqual({ status: 0, stdout: 'a\nb\r\n', stderr: 'c\n' });
});

test('a pull never undoes an edit that was made meanwhile, and a file that never came is a failure', async () => {
  mkdirSync(project('data'));
  for (const name of ['mine', 'same', 'theirs', 'both']) project(`data/${name}`, 'old');
  project(
    'edit.mjs',
    `import fs from 'node:fs'; console.log(process.cwd(), 'ready');
    for (const [name, text] of [['same', 'old'], ['theirs', 'new'], ['both', 'new']]) fs.writeFileSync('data/' + name, text);
    const waiting = setInterval(() => fs.existsSync('go') && clearInterval(waiting), 10);`,
  );
  project('stale.xml', '');
  const words = 'on-device edit.mjs --push data --pull data --pull stale.xml'.split(' ');
  const { output, ended } = await device.start('ready', words);
  for (const name of ['mine', 'same', 'both']) project(`data/${name}`, 'edited');
  writeFileSync(`${/(\S+) ready/.exec(output)[1]}/go`, '');
  expect(await ended).toMatchObject({
    status: 1,
    output: expect.stringMatching(
      /Pulled data\/both.device and data\/theirs.*both here and.*no stale.xml.*before this run/s,
    ),
  });
  const texts = readdirSync(project('data')).map((name) => `${name}=${readFileSync(project(`data/${name}`))}`);
  expect(texts).toEqual(['both=edited', 'both.device=new', 'mine=edited', 'same=edited', 'theirs=new']);
});

test.each([
  ["import './gone.js';", {}, 'INVALID_FILE', /bad.ts:1.*gone.js/],
  ["import '@jest/globals';", {}, 'INVALID_FILE', 'Use vitest or node:test'],
  ['', { push: ['absent'] }, 'INVALID_FILE', 'Cannot read absent'],
  ['', { args: ['\0'] }, 'INVALID_ARGUMENT', 'NUL'],
  ['', { pulls: [] }, 'INVALID_ARGUMENT', 'pull'],
])('the script %j with %j is refused before adb is called', async (code, options, errorCode, message) => {
  await expect(runOnDevice(project('bad.ts', code), options)).rejects.toMatchObject(refusal(errorCode, message));
  expect(device.lines('adb-calls')).toEqual([]);
});

test.each([
  ['Ctrl-C', (child) => child.kill('SIGINT'), { signal: 'SIGINT' }],
  ['unplugging', () => state('devices', ''), { status: 1, output: expect.stringContaining('disconnected midway') }],
])('%s ends a script that is stuck, and removes its folder', async (_, interrupt, end) => {
  project(
    'stuck.js',
    "console.log(process.pid, process.cwd(), 'ready'); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120000);",
  );
  const { child, output, ended } = await device.start('ready', ['on-device', 'stuck.js']);
  const [, pid, folder] = /(\d+) (\S+) ready/.exec(output);
  interrupt(child);
  expect(await ended).toMatchObject(end);
  const isRunning = () => existsSync(`/proc/${pid}/cwd`);
  await patiently(() => expect([isRunning(), existsSync(folder)]).toEqual([false, false]));
});
