// Records a render stage trace with a Quest's ovrgpuprofiler.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Time } from '../base/time.js';
import { optional, record, show } from '../base/validate.js';
import { App, packageName } from './app/app.js';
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

/** Gives the text of a trace that holds a surface. Leaves detailed profiling on or off as it was, however it ends. */
export async function recordTrace(options: RecordTraceOptions = {}): Promise<string> {
  const given = record(options, 'The options', ['app', 'delay', 'duration', ...DEVICE_KEYS]);
  const device = deviceOptions(options);
  const name = optional(given.app, 'app', packageName);
  const delayMs = waitingTime(given.delay ?? 10, 'The delay', 0);
  const durationMs = waitingTime(given.duration ?? 0.1, 'The duration', 0.001);
  const adb = new Adb(device);
  const wasOn = await isProfiling(adb);
  const app = name === undefined ? undefined : await App.find(adb, name);
  const trace = async (remedy: string): Promise<string> => {
    const said = await adb.shell(`ovrgpuprofiler -t${durationMs / 1000}`);
    if (/\bSurface\b/.test(said)) return said;
    await app?.checkAwake();
    throw adbError(`The trace is empty. ${remedy} ${MUST_DRAW}`);
  };
  if (app === undefined) {
    const cause = wasOn ? 'Detailed profiling is on, but only for apps started since' : 'Detailed profiling is off';
    return trace(`${cause}. Add --app PACKAGE, which restarts the app with it on.`);
  }
  try {
    if (!wasOn) await adb.shell('ovrgpuprofiler -e');
    await app.restart();
    device.onProgress?.({ step: `Restarted ${name}. Tracing in ${delayMs / 1000} s; --delay changes that` });
    await sleep(delayMs, undefined, { signal: device.signal });
    if (!(await app.isRunning())) throw await app.diedAtStart();
    return await trace(`If ${name} was still loading, give it longer with --delay.`);
  } finally {
    if (!wasOn) {
      const isOff = await adb.tidy('ovrgpuprofiler -d');
      device.onNote?.(
        isOff
          ? `Detailed profiling is off again. It slows ${name} until that is next restarted.`
          : 'Detailed profiling may still be on, which slows every app. Run `adb shell ovrgpuprofiler -d`.',
      );
    }
  }
}
