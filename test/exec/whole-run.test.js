// The layer is there for the whole run, a pass needs evidence, and the library does what the command does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { execProgram } from '../../lib/index.js';
import { PLAIN } from '../support/environment.js';
import { BIN } from '../support/harness.js';
import { CLIENT, LOSE, SET_UP, SOUND } from './client.js';
import { useExec } from './use-exec.js';

const { exec, file, shaders } = useExec();

const environment = (more) => ({ ...process.env, ...PLAIN, ...shaders, ...more });
const run = (command, options) =>
  execProgram(typeof command === 'string' ? [CLIENT, command] : command, { env: environment(), ...options });
const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

test.each([
  [['true'], 'never loaded the layer'],
  ['open plain; image a; begin; pass a; end; submit', 'no device enabled'],
  ['open; memory heap; image a; begin; bind heap; pass a; end; submit', 'no submitted command used'],
])('a run with nothing to check is no pass: %s', async (command, why) => {
  expect(await run(command)).toMatchObject({
    status: 1,
    checked: false,
    problems: [],
    notes: expect.arrayContaining([expect.stringMatching(why)]),
  });
});

test('the library gives the report and the output, and takes no signal', async () => {
  const found = [];
  const onFound = ({ code }, certainty) => found.push([code, certainty, process.listenerCount('SIGINT')]);
  const listeners = process.listenerCount('SIGINT');
  const report = file('library.json');
  const { status, stdout, stderr, ...rest } = await run(`${SET_UP}; ${LOSE}; say done`, {
    onFound,
    stdio: 'pipe',
    report,
  });
  expect([status, rest.checked, stdout, stderr]).toEqual([1, true, 'done\n', '']);
  expect(found).toEqual([['TILE_CONTENTS_LOST', 'problem', listeners]]);
  expect(JSON.parse(readFileSync(report, 'utf8'))).toEqual(rest);
});

test.each([
  ['true', {}, 'command must be'],
  [[], {}, 'must begin with the program'],
  [['true'], { cwd: '/no/such' }, 'there is no folder /no/such'],
  [['true'], { device: 'quest3', fallback: 'quest2' }, 'one or the other'],
  [['true'], { reprot: 'a.json' }, 'Did you mean "report"?'],
  [['true'], { signal: 'SIGINT' }, 'must be an AbortSignal'],
])('the library refuses %j with %j', async (command, options, message) => {
  await expect(execProgram(command, options)).rejects.toThrow(message);
});

test.each(['', 'setsid'])('a process that starts after the program has ended is followed: %s', async (wrapper) => {
  const script = `${wrapper} sh -c 'sleep 0.2; exec "$0" "$1"' "$0" "$1" &`;
  expect(await run(['sh', '-c', script, CLIENT, SOUND])).toMatchObject({ status: 0, checked: true });
});

test('a layer that cannot connect offers nothing, so the device is refused', async () => {
  const { stderr } = await run(['env', 'TILEKIT_EXEC_SOCKET=/no/such', CLIENT, SOUND], { stdio: 'pipe' });
  expect(stderr).toMatch('failed at vkCreateDevice');
});

test('a loader that does not know VK_ADD_LAYER_PATH finds the layer', async () => {
  expect(await run(['env', '-u', 'VK_ADD_LAYER_PATH', CLIENT, SOUND])).toMatchObject({ status: 0, checked: true });
});

describe('a signal ends every process, and the run is no pass', () => {
  const wrapper = `sleep 60 & echo $! > "$2"; trap 'exit 0' TERM; "$0" "$1"; true`;

  test('under a wrapper script that exits with 0', async () => {
    const command = ['sh', '-c', wrapper, CLIENT, `${SOUND}; wait`, file('pid')];
    const args = [BIN, 'exec', '--report', file('cut.json'), '--', ...command];
    const child = spawn(process.execPath, args, { env: environment() });
    await once(child.stdout, 'data');
    child.kill('SIGTERM');
    expect(await once(child, 'close')).toEqual([143, null]);
    expect(isRunning(Number(readFileSync(file('pid'), 'utf8')))).toBe(false);
    expect(JSON.parse(readFileSync(file('cut.json'), 'utf8'))).toMatchObject({
      checked: false,
      notes: expect.arrayContaining([expect.stringMatching('cut short by SIGTERM')]),
    });
  });

  test("at the library's signal", async () => {
    const stop = new AbortController();
    const command = ['sh', '-c', '"$0" "$1"; sleep 60', CLIENT, `${SET_UP}; ${LOSE}`];
    expect(await run(command, { signal: stop.signal, onFound: () => stop.abort() })).toMatchObject({
      status: 143,
      checked: false,
      problems: [{ code: 'TILE_CONTENTS_LOST' }],
    });
  });
});

test.each([[['false']], ['open; image a; begin; submit; crash']])(
  'a program that fails at its start leaves the earlier calls alone: %s',
  async (command) => {
    const save = file('earlier.jsonl', 'kept');
    expect((await run(command, { save })).notes).toContainEqual(expect.stringMatching('Nothing was saved'));
    expect(readFileSync(save, 'utf8')).toBe('kept');
  },
);

test('a temporary folder that cannot be written gets a message', () => {
  const { status, stderr } = exec(['true'], { env: { TMPDIR: '/no/such' } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^tilekit: Cannot write in the temporary folder.*\n$/)]);
});
