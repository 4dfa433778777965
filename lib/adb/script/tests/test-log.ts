// Runs on the device: each test's result is printed, and kept in a file, which outlasts a crash.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';

export interface DeviceTest {
  /** With the names of its suites, as in `tiles > cover the eye`. */
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Why it failed. */
  error?: string;
}

type Entry = DeviceTest | { running: string };

/** In the job's folder. */
const LOG = `${process.env.TILEKIT_UNDER_ADB}/tests.jsonl`;

/** The frames that name no place, and those of Node, the runner and the bundle, which say nothing of the test. */
const FOREIGN_FRAME =
  /^\s+at (?!.*:\d)|^\s+at .*(\bnode:|\/node_modules\/(@vitest|chai)\/|\/adb\/script\/tests\/|\.bundle\.[cm]js|<stdin>)/;

const STATUS_WIDTH = 9;
const MOST_CAUSES = 5;

const keep = (entry: Entry): void => appendFileSync(LOG, `${JSON.stringify(entry)}\n`);

export const indented = (text: string): string => `${text.replace(/^(?=.)/gm, ' '.repeat(STATUS_WIDTH))}\n`;

/** `why` is a failed test's error, or the reason for skipping. */
export function testLines(name: string, status: DeviceTest['status'], why?: string): string {
  return `${(status === 'failed' ? 'FAILED' : status).padEnd(STATUS_WIDTH)}${name}\n${why ? indented(why) : ''}`;
}

/** An error's message and the test's own frames, any difference that vitest found, and then its causes. */
export function describeError(error: unknown, causes: number = MOST_CAUSES): string {
  const { stack, message, diff, cause } = Object(error);
  const words = `${message ?? (typeof error === 'string' ? error : inspect(error))}`;
  const lines = `${`${stack}`.includes(words) ? stack : words}`.split('\n');
  const own = lines.filter((line) => !FOREIGN_FRAME.test(line)).join('\n');
  const earlier = cause !== undefined && causes > 0 && `Caused by: ${describeError(cause, causes - 1)}`;
  return [own, diff, earlier].filter(Boolean).join('\n\n');
}

/** An empty name says that no test is running. */
export const logStart = (name: string): void => keep({ running: name });

export function logTest(name: string, status: DeviceTest['status'], why?: string): void {
  keep({ name, status, ...(status === 'failed' && { error: why }) });
  process.stdout.write(testLines(name, status, why));
}

/** `unfinished` is the test during which the process ended. */
export function readTests(): { tests: DeviceTest[]; unfinished?: string } {
  const lines = existsSync(LOG) ? readFileSync(LOG, 'utf8').split('\n').slice(0, -1) : [];
  const entries = lines.map((line): Entry => JSON.parse(line));
  const last = entries.at(-1);
  return {
    tests: entries.filter((entry) => 'name' in entry),
    ...(last && 'running' in last && last.running && { unfinished: last.running }),
  };
}
