// Records a render stage trace with a Quest's ovrgpuprofiler.
import { setTimeout as sleep } from 'node:timers/promises';
import { invalid } from '../base/tilekit-error.js';
import type { Time } from '../base/time.js';
import { optional, record, show, text } from '../base/validate.js';
import { Adb } from './link/adb.js';
import { adbError, DEVICE_KEYS, type DeviceOptions, deviceOptions, waitingTime } from './options.js';

export interface RecordTraceOptions extends DeviceOptions {
  /** The package to restart with detailed profiling. Without it nothing is restarted. */
  app?: string;
  /** How long that app gets to reach its scene. The default is 10 seconds. */
  delay?: Time;
  /** How long to trace. The default is 0.1 seconds. */
  duration?: Time;
}

const PACKAGE_NAME = /^[a-z]\w*(\.[a-z]\w*)+$/i;
/** A Quest's store builds have the second in place of the first. */
const CATEGORIES = ['LAUNCHER', 'INFO'];
const MUST_DRAW =
  'The app must be drawing, so keep the headset awake. It may also need the permission android.permission.INTERNET.';

async function isProfiling(adb: Adb): Promise<boolean> {
  const said = await adb.shell(
    'if command -v ovrgpuprofiler >/dev/null; then ovrgpuprofiler -i 2>&1; else echo absent; fi; true',
  );
  if (said.trim() === 'absent')
    throw adbError(
      'The device has no ovrgpuprofiler, which only a Quest has. Take a capture, and use `tilekit audit`.',
    );
  if (/\b(disabled|not enabled|off)\b/i.test(said)) return false;
  if (/\b(enabled|on)\b/i.test(said)) return true;
  throw adbError(
    `\`ovrgpuprofiler -i\` did not say whether profiling is on, so nothing was changed. It said ${show(said)}.`,
  );
}

/** The arguments with which `am start` opens the app. */
async function launchArguments(adb: Adb, app: string): Promise<string> {
  if (!(await adb.shell(`pm path ${app}; true`)).includes('package:'))
    throw invalid(`The device has no app ${app}. \`adb shell pm list packages -3\` lists those that it has.`);
  const asks = CATEGORIES.map(
    (name) => `pm resolve-activity --brief -a android.intent.action.MAIN -c android.intent.category.${name} ${app}`,
  );
  const lines = (await adb.shell(`${asks.join('; ')}; true`)).split(/\s+/);
  const activity = lines.find((line) => line.startsWith(`${app}/`) && /^[\w./$]+$/.test(line));
  return activity ? `-n '${activity}'` : app;
}

async function restart(
  adb: Adb,
  app: string,
  launch: string,
  delayMs: number,
  { signal, onProgress }: DeviceOptions,
): Promise<void> {
  // `am` can report an error and still exit with 0.
  const said = await adb.shell(`am force-stop ${app}; am start ${launch} 2>&1; true`);
  const error = /^Error.*|.*Exception.*/m.exec(said)?.[0];
  if (error) throw adbError(`${app} did not start. ${error.trim()}`);
  onProgress?.({ step: `Restarted ${app}. Tracing in ${delayMs / 1000} s; --delay changes that` });
  await sleep(delayMs, undefined, { signal });
}

/** Gives the text of a trace that holds a surface. Leaves detailed profiling on or off as it was, however it ends. */
export async function recordTrace(options: RecordTraceOptions = {}): Promise<string> {
  const given = record(options, 'The options', ['app', 'delay', 'duration', ...DEVICE_KEYS]);
  const device = deviceOptions(options);
  const app = optional(given.app, 'app', text);
  const delayMs = waitingTime(given.delay ?? 10, 'The delay', 0);
  const durationMs = waitingTime(given.duration ?? 0.1, 'The duration', 0.001);
  if (app !== undefined && !PACKAGE_NAME.test(app))
    throw invalid(`--app takes a package name, such as com.example.game, not ${show(app)}.`);
  const adb = new Adb(device);
  const wasOn = await isProfiling(adb);
  const trace = async (remedy: string): Promise<string> => {
    const said = await adb.shell(`ovrgpuprofiler -t${durationMs / 1000}`);
    if (/\bSurface\b/.test(said)) return said;
    throw adbError(`The trace is empty. ${remedy} ${MUST_DRAW}`);
  };
  if (app === undefined) {
    const cause = wasOn ? 'Detailed profiling is on, but only for apps started since' : 'Detailed profiling is off';
    return trace(`${cause}. Add --app PACKAGE, which restarts the app with it on.`);
  }
  const launch = await launchArguments(adb, app);
  try {
    if (!wasOn) await adb.shell('ovrgpuprofiler -e');
    await restart(adb, app, launch, delayMs, device);
    return await trace(`If ${app} was still loading, give it longer with --delay.`);
  } finally {
    if (!wasOn) {
      const isOff = await adb.tidy('ovrgpuprofiler -d');
      device.onNote?.(
        isOff
          ? `Detailed profiling is off again. It slows ${app} until that is next restarted.`
          : 'Detailed profiling may still be on, which slows every app. Run `adb shell ovrgpuprofiler -d`.',
      );
    }
  }
}
