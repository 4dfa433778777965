// Runs on the device, bundled: has the project's @vitest/runner run one file.
import type { ExpectStatic } from '@vitest/expect';
import { startTests, type Task, type TaskResult, type VitestRunner } from '@vitest/runner';
import { describeError, indented, logStart, logTest } from './test-log.js';
import * as api from './vitest-api.js';

/** vitest's defaults. */
const CONFIG = {
  root: '/',
  setupFiles: [],
  passWithNoTests: false,
  allowOnly: true,
  sequence: { seed: 0, hooks: 'stack', setupFiles: 'list' },
  maxConcurrency: 5,
  testTimeout: 5000,
  hookTimeout: 10_000,
  retry: 0,
  tags: [],
};

const VARIABLES = { VITEST: 'true', TEST: 'true', NODE_ENV: 'test', MODE: 'test' };

const GLOBALS =
  'describe suite test it expect expectTypeOf assertType assert vi beforeAll afterAll beforeEach afterEach onTestFinished onTestFailed';

function nameOf(task: Task): string {
  return task.suite && task.suite !== task.file ? `${nameOf(task.suite)} > ${task.name}` : task.name;
}

/** Each suite after its own tasks. */
function inOrder(task: Task): Task[] {
  return [...(task.type === 'suite' ? task.tasks.flatMap(inOrder) : []), task];
}

function log(task: Task): void {
  const { state, errors = [], note } = (task.result ?? {}) as Partial<TaskResult> & { note?: string };
  // A suite is no test, but may fail by itself, as in a hook.
  if (task.type === 'suite' && errors.length === 0) return;
  if (state === 'fail') logTest(nameOf(task), 'failed', errors.map((error) => describeError(error)).join('\n\n'));
  else logTest(nameOf(task), state === 'pass' ? 'passed' : 'skipped', note);
}

/** Holds a test to `expect.assertions()` and `expect.hasAssertions()`. */
function checkCount(expect: ExpectStatic): void {
  const { assertionCalls, expectedAssertionsNumber: wanted, isExpectingAssertions } = expect.getState();
  if (assertionCalls !== (wanted ?? assertionCalls) || (isExpectingAssertions && assertionCalls === 0))
    throw new Error(`The test made ${assertionCalls} assertions, and was to make ${wanted ?? 'some'}.`);
}

function runnerOf(load: () => Promise<unknown>): VitestRunner {
  const waiting: Task[] = [];
  const ended = new Set<Task>();
  const ownExpects = new Map<Task, ExpectStatic>();
  // Tests that run at once end in any order, and the runner tells of some that it skips only with their suite.
  const end = (task: Task): void => {
    for (const inner of inOrder(task)) ended.add(inner);
    const isOver = (next: Task): boolean => ended.has(next) || next.mode === 'skip' || next.mode === 'todo';
    while (waiting[0] && isOver(waiting[0])) log(waiting.shift() as Task);
  };
  return {
    config: CONFIG as unknown as VitestRunner['config'],
    importFile: load,
    onCollected(files) {
      // A file with nothing in it is failed on the computer, as any other in which no test ran.
      CONFIG.passWithNoTests = files.every(({ tasks }) => tasks.length === 0);
      waiting.push(...files.flatMap(inOrder));
    },
    async onTestAnnotate(_, annotation) {
      process.stdout.write(indented(annotation.message));
      return annotation;
    },
    extendTaskContext: (context) =>
      Object.defineProperty(context, 'expect', {
        get() {
          const { task } = context;
          if (!ownExpects.has(task)) ownExpects.set(task, api.createExpect(task));
          return ownExpects.get(task);
        },
      }),
    onBeforeTryTask(test) {
      logStart(nameOf(test));
      const fresh = { assertionCalls: 0, expectedAssertionsNumber: null, isExpectingAssertions: false };
      for (const expect of [api.expect, ownExpects.get(test)])
        expect?.setState({ ...fresh, currentTestName: nameOf(test) });
    },
    onAfterTryTask: (test) => checkCount(ownExpects.get(test) ?? api.expect),
    onAfterRunTask: end,
    onAfterRunSuite: end,
    onAfterRunFiles: (files) => files.forEach(end),
  };
}

/** `load` imports the file. It need import nothing, as under vitest's option `globals`. */
export async function runFile(name: string, load: () => Promise<unknown>): Promise<void> {
  for (const key of GLOBALS.split(' ')) Reflect.set(globalThis, key, Reflect.get(api, key));
  const { exit } = process;
  // As under vitest: it would end the file early, and perhaps with a pass.
  process.exit = (code) => {
    throw new Error(`A test called process.exit(${code ?? ''}).`);
  };
  for (const [name, value] of Object.entries(VARIABLES)) process.env[name] ??= value;
  process.on('uncaughtException', (error) => logTest('An error outside any test', 'failed', describeError(error)));
  // The runner's own timers let the process end while a test waits for nothing.
  setInterval(() => {}, 60_000);
  await startTests([`/${name}`], runnerOf(load));
  // A rejection that nothing handles is told of only after this turn.
  await new Promise(setImmediate);
  process.stderr.write('', () => process.stdout.write('', () => exit(0)));
}
