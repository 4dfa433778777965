// `trace --adb`: the flags that record a trace, and the recording.
import { invalid } from '../../base/tilekit-error.js';
import type { Trace } from '../../trace/trace.js';
import { type TraceOptions, TraceReader } from '../../trace/trace-reader.js';
import type { Arguments, Flag } from '../arguments.js';
import { ADB_FLAGS } from './flags.js';

export const RECORDING_FLAGS = {
  adb: { help: "Record the trace now, with the attached Quest's ovrgpuprofiler" },
  serial: ADB_FLAGS.serial,
  app: { value: 'PACKAGE', needs: 'adb', help: 'Restart this app with detailed profiling on, and trace it' },
  delay: { value: 'TIME', needs: 'app', help: 'How long the app gets to reach its scene (default 10s)' },
  duration: { value: 'TIME', needs: 'adb', help: 'How long to trace (default 0.1s)' },
  output: { short: 'o', value: 'FILE', output: true, needs: 'adb', help: 'Also save the trace' },
} satisfies Record<string, Flag>;

/** Undefined where the trace is to be read from the operand. */
export async function recordedTrace(
  args: Arguments,
  options: TraceOptions,
): Promise<{ trace: Trace; name: string; text: string } | undefined> {
  if (args.has('adb') === args.operands.length > 0)
    throw invalid('tilekit trace needs a FILE to read or --adb to record, and not both. See `tilekit trace --help`.');
  if (!args.has('adb')) return undefined;
  const app = args.text('app');
  const reader = new TraceReader(options);
  const [{ recordTrace }, { withSession }] = await Promise.all([
    import('../../adb/record-trace.js'),
    import('./session.js'),
  ]);
  const text = await withSession(args, ({ onStderr, ...session }) =>
    recordTrace({ ...session, app, delay: args.text('delay'), duration: args.text('duration') }),
  );
  reader.push(text);
  return { trace: reader.finish(), name: app ?? 'the attached device', text };
}
