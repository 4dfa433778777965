// Runs in the app before all else, for two things that a program has and an app's process lacks.
import { writeSync } from 'node:fs';
import { inspect } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { ownApp } from '../../xr/own-app.js';

const app = ownApp();
if (app && isMainThread) {
  // An exit status. app.cc sends the last word where Node's start returns, which after these two it does not.
  const tell = (status: unknown): number =>
    writeSync(app.controlStream, Uint8Array.of('x'.charCodeAt(0), Number(status)));
  process.on('exit', tell);
  const reallyExit = Reflect.get(process, 'reallyExit');
  Reflect.set(process, 'reallyExit', (status: unknown) => {
    tell(status);
    reallyExit(status);
  });

  // A place for an uncaught error, which Android's Node writes to the system's log.
  process.on('uncaughtExceptionMonitor', (error) => {
    const isCaught = process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
    if (!isCaught && process.platform === 'android') process.stderr.write(`${inspect(error)}\n`);
  });
}
