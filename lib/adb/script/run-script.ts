import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { abridged } from '../../base/words.js';
import { withInput } from '../../files/input-file.js';
import { type Job, runJob } from '../job.js';
import { describeCrash, SIGNALLED } from '../link/crash.js';
import { bundle } from './bundle.js';
import type { ScriptRun } from './outcome.js';
import { type ScriptRequest, type ScriptResult, WORK } from './request.js';
import { filesToPush, nameOnDevice, savePulled } from './script-files.js';
import { type DeviceTest, testLines } from './tests/test-log.js';

export interface Script extends Omit<Job, 'entry' | 'request' | 'files'>, Omit<ScriptRequest, 'bundle' | 'nodeFlags'> {
  push: string[];
}

const MOST_LISTED = 100;
/** From the script's working folder. */
const DIST = '../../node_modules/tilekit/dist';
const NODE_TEST_FLAGS = [
  `--test-reporter=${DIST}/esm/adb/script/tests/node-reporter.js`,
  `--require=${DIST}/cjs/adb/script/tests/node-pause.js`,
];

/** Ends the list that the device has printed. A test that never ended has failed. */
function closeTests({ tests, unfinished }: ScriptResult, { onStdout }: Script): DeviceTest[] {
  const error = 'The process ended during this test.';
  const all: DeviceTest[] =
    unfinished === undefined ? tests : [...tests, { name: unfinished, status: 'failed', error }];
  const last = unfinished === undefined ? '' : testLines(unfinished, 'failed', error);
  const counts = ['passed', 'failed', 'skipped'].map(
    (word) => `${all.filter(({ status }) => status === word).length} ${word}`,
  );
  onStdout(Buffer.from(`${last}${all.length > 0 ? '\n' : ''}${counts.join(', ')}.\n`));
  return all;
}

function whyNotPulled(path: string): string {
  const stale = existsSync(path) ? ' What is here under that name is from before this run.' : '';
  return `The script wrote no ${nameOnDevice(path)} on the device, so there was nothing to pull.${stale}`;
}

/** Runs a user's script on the device. What tilekit has to say of it follows its standard error. */
export async function runScript(file: string, script: Script): Promise<ScriptRun> {
  const { args, env, push, pull, xr } = script;
  // Says why a script cannot be read before a bundler is fetched for it.
  withInput(file, () => {});
  const pushed = filesToPush(push);
  const { code, extension, runner } = await bundle(resolve(file), script);
  const request: ScriptRequest = {
    // A folder node_modules/tilekit of its own would hide the real one from it.
    bundle: `${nameOnDevice(file).replace(/^(.*\/)?node_modules\//s, '')}.bundle.${extension}`,
    nodeFlags: ['--enable-source-maps', ...(runner === 'node:test' ? NODE_TEST_FLAGS : [])],
    args,
    env,
    xr,
    pull: pull.map(nameOnDevice),
  };
  const job: Job = {
    ...script,
    entry: 'adb/script/device-side.js',
    request,
    files: [
      ...[...pushed].map(([name, { source }]): [string, string] => [`${WORK}/${name}`, source]),
      [`${WORK}/${request.bundle}`, code],
    ],
  };
  return runJob(job, (result: ScriptResult, arrivals) => {
    const { end, absent } = result;
    const tests = runner && closeTests(result, script);
    const tell = (words: string): void => script.onStderr(Buffer.from(`tilekit: ${words}\n`));
    if ('signal' in end) tell(describeCrash(end.signal));
    const { written, failures } = savePulled(pull, arrivals, pushed, file);
    failures.push(...pull.filter((path) => absent.includes(nameOnDevice(path))).map(whyNotPulled));
    if (written.length > 0) tell(`Pulled ${abridged(written, MOST_LISTED)}.`);
    else if (pull.length > 0 && failures.length === 0) tell('The script changed no file that was to be pulled.');
    if (tests?.every(({ status }) => status === 'skipped'))
      failures.push(`No test ran in ${file}, which is a failure.`);
    failures.forEach(tell);
    const failed = failures.length > 0 || tests?.some(({ status }) => status === 'failed') === true;
    const status = 'signal' in end ? SIGNALLED + end.signal : end.status || Number(failed);
    return { status, ...(pull.length > 0 && { pulled: written }), ...(tests && { tests }) };
  });
}
