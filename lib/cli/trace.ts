import { basename } from 'node:path';
import { compareTraces } from '../baseline/traces.js';
import { readOpenTrace } from '../files/trace.js';
import { traceBlocks } from '../report/text/trace.js';
import { RECORDING_FLAGS, recordedTrace } from './adb/trace.js';
import { BASELINE_FLAG, baselineOperand } from './baseline.js';
import { ALIGN_FLAG, type Command, HTML_FLAG, pagesFor, TOLERANCE_FLAG } from './command.js';
import { namedDevice } from './device.js';
import { withOperand } from './operand.js';

export const command: Command = {
  operand: '[FILE]',
  flags: {
    device: {
      value: 'D',
      input: true,
      help: 'The device that the trace came from (default: the one that explains it best)',
    },
    stretch: { value: 'N', help: 'Which stretch of like frames to judge (default: where the GPU worked longest)' },
    ...BASELINE_FLAG,
    ...TOLERANCE_FLAG,
    ...ALIGN_FLAG,
    ...HTML_FLAG,
    ...RECORDING_FLAGS,
  },
  examples: [
    ['trace example:trace', 'A made-up trace of a slow frame'],
    ['trace --adb --app com.example.game -o trace.txt', 'Restart an app on the attached Quest, and trace it'],
    ['trace example:trace-mended --baseline example:trace', 'Whether a change helped'],
    ['trace - --device quest3', 'From a pipe, as of `adb shell ovrgpuprofiler -t`'],
  ],
  async run(args) {
    const device = await namedDevice(args);
    const options = { device, aspectTolerance: args.number('aspect-tolerance'), align: args.number('align') };
    const earlier = baselineOperand(args);
    const baseline = earlier === undefined ? undefined : withOperand(earlier, (input) => readOpenTrace(input, options));
    const chosen = { ...options, stretch: args.number('stretch') };
    const recorded = await recordedTrace(args, chosen);
    const { trace: now, name } =
      recorded ??
      withOperand(args.operands[0] ?? '-', (input) => ({ trace: readOpenTrace(input, chosen), name: input.name }));
    const trace = baseline ? compareTraces(now, baseline) : now;
    return {
      json: trace,
      blocks: traceBlocks(trace),
      files: {
        output: recorded?.text,
        html: (await pagesFor(args))?.traceHtml(trace, { device, title: `Trace of ${basename(name)}` }),
      },
    };
  },
};
