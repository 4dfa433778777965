// Runs on the device: the reporter that node:test is given.
import type { TestEvent } from 'node:test/reporters';
import { describeError, indented, logStart, logTest } from './test-log.js';

/** Node gives its totals as diagnostics too. */
const TOTAL = /^(tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) [\d.]+$/;

export default async function* report(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  // The first follows the order of the report, and the second that of running.
  const [names, running]: [string[], string[]] = [[], []];
  for await (const { type, data } of events) {
    if (type === 'test:dequeue') {
      running.splice(data.nesting, Infinity, data.name);
      logStart(running.join(' > '));
    }
    if (type === 'test:start') names.splice(data.nesting, Infinity, data.name);
    if (type === 'test:diagnostic' && !TOTAL.test(data.message)) process.stdout.write(indented(data.message));
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const name = [...names.slice(0, data.nesting), data.name].join(' > ');
    const error = type === 'test:fail' ? (data.details.error as Error & { failureType?: string }) : undefined;
    const excuse = data.skip ?? data.todo;
    if (excuse) logTest(name, 'skipped', typeof excuse === 'string' ? excuse : undefined);
    // A suite is no test, but may fail by itself, as in a hook.
    else if (data.details.type !== 'suite' || (error && error.failureType !== 'subtestsFailed'))
      logTest(name, error ? 'failed' : 'passed', error && describeError(error.cause ?? error.message));
    logStart(names.slice(0, data.nesting).join(' > '));
  }
  yield '';
}
