// Files of vitest and of node:test on a device, through the stand-in adb.
import { copyFileSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { runOnDevice } from '../../lib/adb/index.js';
import { PLAIN, ROOT } from '../support/environment.js';
import { needs, spawn } from '../support/harness.js';
import { useDevice } from './standins/device.js';

needs(process.platform === 'win32' && 'the stand-in adb needs a POSIX shell');
const device = useDevice();
const { project } = device;
const outcomes = ({ tests }) => tests.map(({ name, status }) => `${status} ${name}`);

beforeAll(() => {
  for (const [name, value] of Object.entries(device.env)) vi.stubEnv(name, value);
  symlinkSync(`${ROOT}node_modules/vitest`, project('node_modules/vitest'));
});
afterAll(vi.unstubAllEnvs);

const MIXED = `import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
  const seen: string[] = [];
  afterEach(({ task }) => void seen.push(task.name));
  describe('sums', () => {
    test.each([[1, 2], [2, 5]])('twice %i is %i', (a, b) => expect({ n: 2 * a }).toEqual({ n: b }));
    test.skip('not now', () => {});
    test('hooks ran', () => expect(seen).toEqual([expect.stringMatching('twice 1'), 'twice 2 is 5']));
  });
  describe.concurrent('at once', () => {
    test('slow', async ({ expect }) => { await new Promise((done) => setTimeout(done, 50)); expect.soft(1).toBe(2); });
    test('quick', () => expect(Promise.reject(new Error('no'))).rejects.toThrow('no'));
  });
  test.extend({ size: 4 })('a fixture and a spy', ({ size }) => { const spy = vi.fn(); spy(size); expect(spy).toHaveBeenCalledWith(4); });
  test('too few', () => { expect.assertions(2); expect(1).toBe(1); });
  test('skips itself', ({ skip }) => skip('no heap'));
  test.fails('must fail', () => expect(1).toBe(2));
  test('waits for nothing', () => new Promise(() => {}), 20);
  test('exits', () => process.exit(0));
  test('its surroundings', async ({ annotate }) => {
    await annotate('noted');
    expect([process.env.NODE_ENV, import.meta.env.MODE, import.meta.dirname]).toEqual(['test', 'test', __dirname]);
  });
  test('has a cause', () => { throw new Error('outer', { cause: new Error('inner') }); });
  test.todo('later');`;

test('a vitest file and the example give on the device what vitest gives on the computer', async () => {
  const files = [project('mixed.test.ts', MIXED), project('hint.test.ts')];
  copyFileSync(`${ROOT}examples/on-device/hint.test.ts`, files[1]);
  symlinkSync(ROOT, project('node_modules/tilekit'));
  const words = [`${ROOT}node_modules/vitest/vitest.mjs`, 'run', '--reporter=json', '--maxWorkers=1'];
  const { testResults } = JSON.parse(spawn(process.execPath, words, { cwd: project(), env: PLAIN }).stdout);
  const here = files.map((file) =>
    testResults
      .find(({ name }) => name === file)
      .assertionResults.map(({ ancestorTitles, title, status }) => {
        return `${status.replace('todo', 'skipped')} ${[...ancestorTitles, title].join(' > ')}`;
      }),
  );
  device.boot(PLAIN);
  const [mixed, example] = [await runOnDevice(files[0]), await runOnDevice(files[1])];
  expect([outcomes(mixed), outcomes(example)]).toEqual(here);
  expect([mixed.status, example.status, example.tests.length]).toEqual([1, 0, 3]);
  expect(mixed.tests[1].error).toMatch(/^AssertionError: expected.*\n +at .*mixed\.test\.ts:5:\d+\)?\n\n.*- +"n": 5/s);
  expect(mixed.stdout).toMatch(
    /^passed {3}sums > twice 1 is 2\nFAILED {3}sums > twice 2 is 5\n.*no heap.*noted.*Caused by: Error: inner.*\n6 passed, 6 failed, 3 skipped.\n$/s,
  );
});

test('what only vitest itself can do is refused by name, and a fault outside any test fails the file', async () => {
  const calls = ["vi.mock('node:os')", 'vi.useFakeTimers()', 'expect(1).toMatchSnapshot()', 'expect.poll(() => 1)'];
  const code = `${calls.map((call) => `test('it', () => { ${call}; });`).join('\n')}
    describe('set up', () => { beforeAll(() => { throw new Error('in a hook'); }); test('never', () => {}); });
    describe('hollow', () => {});
    test('leaks', () => { Promise.reject(new Error('unheard')); });`;
  // It imports nothing, as with vitest's globals.
  const { status, tests } = await runOnDevice(project('refused.spec.js', code));
  const errors = tests.flatMap(({ error }) => error?.replace(/ cannot run on a device.*|\n.*/s, '') ?? []);
  const names = [
    'vi.mock()',
    'vi.useFakeTimers()',
    'toMatchSnapshot()',
    'expect.poll()',
    'in a hook',
    'unheard',
    'No test found in suite hollow',
  ];
  expect([status, errors.sort()]).toEqual([1, names.map((name) => `Error: ${name}`).sort()]);
});

test("a node:test file is reported in the same way, with the computer's file and line", async () => {
  const script = project(
    'node.ts',
    `import { describe, it, test } from 'node:test';
    describe('outer', () => { it('good', () => {}); it('bad', () => { throw new Error('no'); }); });
    test('skips', (context) => context.skip('no heap'));`,
  );
  const run = await runOnDevice(script);
  expect([run.status, outcomes(run)]).toEqual([1, ['passed outer > good', 'failed outer > bad', 'skipped skips']]);
  expect(run.tests[1].error).toMatch(new RegExp(`^Error: no\\n +at .*${script}:2:\\d+\\)?$`));
  expect(run.stdout).toMatch(/no heap\n\n1 passed, 1 failed, 1 skipped.\n$/);
});

test.each([
  ['vitest', "process.kill(process.pid, 'SIGSEGV')", 139],
  ['node:test', "process.kill(process.pid, 'SIGSEGV')", 139],
  ['node:test', 'process.exit(0)', 1],
])('under %s, %s fails its test, and those before it are kept', async (runner, end, status) => {
  const code = `import { describe, it } from '${runner}';
    it('fine', () => {}); describe('then', () => { it('also', () => {}); it('fatal', () => ${end}); });`;
  const run = await runOnDevice(project('crash.test.js', code));
  expect([run.status, outcomes(run)]).toEqual([status, ['passed fine', 'passed then > also', 'failed then > fatal']]);
});

test.each([
  ['idle.js', "import { test } from 'vitest'; test.skip('it', () => {});"],
  ['empty.js', "import 'vitest';"],
  ['idle.mjs', "import 'node:test';"],
])('%s, in which no test ran, fails', async (name, code) => {
  expect(await runOnDevice(project(name, code))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching('No test ran'),
  });
});

test('a vitest that brings no runner is told what to install', () => {
  rmSync(project('node_modules/vitest'));
  mkdirSync(project('node_modules/vitest'));
  project('node_modules/vitest/package.json', '{}');
  const { status, stderr } = device.tilekit(['on-device', project('new.js', "import 'vitest';")], { NODE_PATH: '' });
  expect({ status, stderr }).toEqual({
    status: 2,
    stderr: expect.stringContaining('npm install -D @vitest/runner@4'),
  });
});
