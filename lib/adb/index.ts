// `tilekit/adb`: what a test runner on the computer can do with an Android device.
import { flag, list, optional, record, text } from '../base/validate.js';
import { DEVICE_KEYS, type DeviceOptions, deviceOptions, word } from './options.js';
import type { ScriptRun } from './script/outcome.js';
import { runScript } from './script/run-script.js';

export { type ExecAppOptions, execApp } from './app/exec-app.js';
export type { Progress } from './options.js';
export { type RecordTraceOptions, recordTrace } from './record-trace.js';
export type { DeviceTest } from './script/tests/test-log.js';

export interface RunOnDeviceOptions extends DeviceOptions {
  /** The script's arguments. */
  args?: readonly string[];
  /** Variables to add to its environment. */
  env?: Readonly<Record<string, string>>;
  /** Files and folders to copy over first. One within the working folder keeps its path, and any other its last name. */
  push?: readonly string[];
  /** Files and folders, named in the same way, in which what the script changes is fetched afterwards. */
  pull?: readonly string[];
  /** Run it inside tilekit's own app, where `open({ xr: true })` gets the headset's runtime. */
  xr?: boolean;
}

export interface DeviceRun extends ScriptRun {
  stdout: string;
  stderr: string;
}

const MAX_ITEMS = 100_000;

function parseEnvironment(value: unknown): Record<string, string> {
  const variables = Object.entries(record(value, 'env', Object.keys(Object(value))));
  return Object.fromEntries(variables.map(([name, item]) => [word(name, 'A name in env'), word(item, `env.${name}`)]));
}

/**
 * Runs a JavaScript or TypeScript file, with what it imports, on the attached Android device. It resolves however the
 * script ends, and rejects where the script could not be run.
 */
export async function runOnDevice(file: string, options: RunOnDeviceOptions = {}): Promise<DeviceRun> {
  const given = record(options, 'The options', ['args', 'env', 'push', 'pull', 'xr', ...DEVICE_KEYS]);
  const name = (value: unknown, what: string): string => word(text(value, what), what);
  const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
  const run = await runScript(name(file, 'file'), {
    args: list(given.args, 'args', MAX_ITEMS, word),
    env: optional(given.env, 'env', parseEnvironment) ?? {},
    push: list(given.push, 'push', MAX_ITEMS, name),
    pull: list(given.pull, 'pull', MAX_ITEMS, name),
    xr: flag(given.xr, 'xr'),
    ...deviceOptions(options),
    onStdout: (bytes) => stdout.push(bytes),
    onStderr: (bytes) => stderr.push(bytes),
  });
  return { ...run, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
}
