// Runs on the device: the reporter that node:test is given.
import type { TestEvent } from 'node:test/reporters';
import { inspect } from 'node:util';
import { indented, logTest, withoutForeignFrames } from './test-log.js';

/** Node gives its totals as diagnostics too. */
const TOTAL = /^(tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) [\d.]+$/;

function describe(error: Error | undefined): string {
  const cause = error?.cause ?? error?.message;
  if (typeof cause === 'string') return cause;
  return withoutForeignFrames((cause as Error | undefined)?.stack ?? inspect(cause));
}

export default async function* report(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const names: string[] = [];
  for await (const { type, data } of events) {
    if (type === 'test:start') names.splice(data.nesting, Infinity, data.name);
    if (type === 'test:diagnostic' && !TOTAL.test(data.message)) process.stdout.write(indented(data.message));
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const name = [...names.slice(0, data.nesting), data.name].join(' > ');
    const error = type === 'test:fail' ? (data.details.error as Error & { failureType?: string }) : undefined;
    const excuse = data.skip ?? data.todo;
    if (excuse) logTest(name, 'skipped', typeof excuse === 'string' ? excuse : undefined);
    // A suite is no test, but may fail by itself, as in a hook.
    else if (data.details.type !== 'suite' || (error && error.failureType !== 'subtestsFailed'))
      logTest(name, error ? 'failed' : 'passed', error && describe(error));
  }
  yield '';
}
