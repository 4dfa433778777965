// What the command line adds to any work with a device: a progress bar, and a clean end on Ctrl-C.
import type { DeviceOptions } from '../../adb/options.js';
import type { Arguments } from '../arguments.js';
import { Progress } from '../progress.js';

export interface Session extends DeviceOptions {
  /** Writes to standard error, in place of the progress bar. */
  onStderr(text: Buffer | string): void;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** After a signal, `work` is left to tidy up. Unless it still gives a result, the signal then takes its course. */
export async function withSession<T>(args: Arguments, work: (session: Session) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const bar = new Progress();
  let received: NodeJS.Signals | undefined;
  const stop = (signal: NodeJS.Signals): void => {
    received ??= signal;
    controller.abort();
  };
  const onStderr = (text: Buffer | string): void => {
    bar.erase();
    process.stderr.write(text);
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    const result = await work({
      serial: args.text('serial'),
      signal: controller.signal,
      onProgress: ({ step, share }) => bar.show(step, share),
      onNote: (note) => onStderr(`${note}\n`),
      onStderr,
    });
    received = undefined;
    return result;
  } finally {
    bar.erase();
    for (const signal of SIGNALS) process.off(signal, stop);
    // Windows can send itself no SIGHUP.
    if (received) process.kill(process.pid, process.platform === 'win32' ? 'SIGINT' : received);
  }
}
