// `tilekit exec` does no harm, whatever the program or tilekit does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { modelDevice } from '../../lib/index.js';
import { PLAIN } from '../support/environment.js';
import { BIN, tilekit } from '../support/harness.js';
import { CLIENT, LOSE, READ, SET_UP, SOUND, WRITE } from './client.js';
import { useExec } from './use-exec.js';

const { exec, file, shaders } = useExec();

/** Starts the client, and settles once it has said `ready`. */
async function started(script, flags = []) {
  const env = { ...process.env, ...PLAIN, ...shaders, TMPDIR: file() };
  const child = spawn(process.execPath, [BIN, 'exec', ...flags, '--', CLIENT, script], { env });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const closed = once(child, 'close');
  await Promise.race([once(child.stdout, 'data'), closed]);
  expect(output).toMatchObject({ stdout: 'ready\n' });
  return { child, output, closed };
}

test('threads on one device: a repeat is counted, and printed once', () => {
  const { status, stderr, report } = exec(
    `${SET_UP}; threads count=6; repeat count=20; ${WRITE}; pass other; end; ${READ}; submit`,
  );
  expect(report).toMatchObject({ problems: [{ code: 'TILE_CONTENTS_LOST', count: 120 }], binds: 120 });
  expect([status, stderr.match(/problem: /g).length]).toEqual([1, 1]);
  expect(stderr).toMatch('Found 1 problem (120 times in all)');
});

test('several processes, devices and a fork share one report and one capture, which audit reads alike', () => {
  const script = `"$0" '${SOUND}' & "$0" 'open; fork; ${SET_UP}; ${LOSE}'; wait`;
  const { report } = exec(['sh', '-c', script, CLIENT], { flags: ['--save', file('many.jsonl')] });
  expect(report).toMatchObject({ problems: [{ code: 'TILE_CONTENTS_LOST', count: 2 }], binds: 7 });
  const audit = tilekit(['audit', file('many.jsonl'), '--json']);
  expect([audit.status, audit.json.problems]).toEqual([1, report.problems]);
});

test.each([
  ['crash', 139, 'SIGSEGV'],
  ['kill', 137, 'SIGKILL'],
])('after a %s the report and the saved calls hold everything, even what was not submitted', (ending, code, signal) => {
  const saved = file(`${ending}.jsonl.gz`);
  const { status, report } = exec(`${SET_UP}; ${LOSE}; begin; bind heap; label Last; ${ending}`, {
    flags: ['--save', saved],
  });
  expect([status, report.problems.length, report.binds, report.notes[0]]).toEqual([
    code,
    1,
    3,
    expect.stringMatching(signal),
  ]);
  const lines = gunzipSync(readFileSync(saved))
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines[0].header['tilekit-calls']).toBe(1);
  expect(lines.at(-1).function.args.pLabelInfo.pLabelName).toBe('Last');
  const { pCreateInfo } = lines.find((line) => line.function?.name === 'vkCreateShaderModule').function.args;
  expect(pCreateInfo).not.toHaveProperty('pCode');
  expect(pCreateInfo.bindingUses[0].bindings.map(({ binding }) => binding).sort()).toEqual([0, 2]);
});

test('an interrupt is passed on, and the report is still written', async () => {
  const { child, closed } = await started(`${SET_UP}; ${LOSE}; say ready; wait`, [
    '--report',
    file('interrupted.json'),
  ]);
  child.kill('SIGINT');
  expect(await closed).toEqual([130, null]);
  expect(JSON.parse(readFileSync(file('interrupted.json'), 'utf8')).problems).toHaveLength(1);
});

test('if tilekit dies, the program runs on', async () => {
  const script = `open; say ready; wait; memory heap; image scene in=heap; tiles scene; ${WRITE}; ${READ}; submit; print`;
  const { child, output, closed } = await started(script);
  // Node closes the program's standard input when tilekit exits, which ends the wait.
  child.kill('SIGKILL');
  await closed;
  const { width, height } = modelDevice('adreno830').profile.tileAlignment;
  expect(output.stdout).toMatch(`framebuffer ${width}x${height}x1\n`);
  expect(output.stdout).toMatch(/texel ff00(7f|80)ff\n$/);
  expect(output.stderr).toMatch(/^tilekit: tilekit exec has gone[^\n]*\n$/);
});

test("the program's output and status are its own, the socket is private, and a run without Vulkan says so", () => {
  const script = 'folder=$(dirname "$TILEKIT_EXEC_SOCKET"); stat -c "%a %n" "$folder"; exit 7';
  const { status, stdout, stderr } = exec(['sh', '-c', script]);
  const [mode, folder] = stdout.trim().split(' ');
  expect([status, mode, existsSync(folder)]).toEqual([7, '700', false]);
  expect(stderr).toMatch(/^tilekit: Vulkan never loaded the layer/);
});

test('a program that enables neither extension can still be saved', () => {
  const script = 'open plain; image a; image out; begin; pass a; end; set a; pass out; draw; end; submit';
  const { status, stderr } = exec(script, { flags: ['--save', file('plain.jsonl')] });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^tilekit: Found no problems/)]);
  expect(tilekit(['import', file('plain.jsonl')]).stdout).toMatch(/"reads": \["a"\]/);
});

test('a program that cannot be run is bad input, and leaves an earlier capture as it was', () => {
  const { status, stderr } = exec(['no-such-program'], { flags: ['--save', file('earlier.jsonl', 'kept')] });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching('Cannot run "no-such-program": there is no such program'),
  ]);
  expect(readFileSync(file('earlier.jsonl'), 'utf8')).toBe('kept');
});
