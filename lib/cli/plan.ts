import { invalid } from '../base/tilekit-error.js';
import { numberIn } from '../base/validate.js';
import type { HeapProperty } from '../model/rules/heap.js';
import { type PlanLimits, planFrame } from '../plan/plan.js';
import { planAsCpp } from '../report/cpp/plan.js';
import { planBlocks } from '../report/text/plan.js';
import { misuseBlocks } from '../report/text/problems.js';
import type { Arguments } from './arguments.js';
import { type Command, HTML_FLAG, pagesFor } from './command.js';
import { DEVICE_FLAGS, fallbackNote, withDevice } from './device.js';
import { FRAME_FLAGS, frameOperand } from './frame-input.js';
import { HZ_FLAG, reportOptions } from './hz.js';
import { printAside } from './text.js';

export const PLAN_FLAGS = {
  ...HZ_FLAG,
  'time-limit': { value: 'TIME', help: 'Return the best plan so far after this long (default 2s)' },
  'max-tile-growth': {
    value: 'RATIO',
    help: "The most that a reserve may multiply a pass's tile count by (default: no limit)",
  },
};

export function limitsOf(args: Arguments): PlanLimits {
  return {
    timeLimitMs: args.duration('time-limit'),
    maxTileGrowth: numberIn(args.number('max-tile-growth') ?? Infinity, '--max-tile-growth', 1),
  };
}

export const command: Command = {
  operand: 'FRAME',
  flags: {
    ...PLAN_FLAGS,
    assume: {
      value: 'PROPERTY',
      many: true,
      help: 'Plan with queueSubmitBoundary or tileBufferTransfers, where that is not published',
    },
    cpp: { help: 'Print the plan as a C++ header, for an engine' },
    namespace: { value: 'NAME', help: "The header's namespace (default tilekit_plan)" },
    ...FRAME_FLAGS,
    ...HTML_FLAG,
    ...DEVICE_FLAGS,
  },
  examples: [
    ['plan example:deferred --device adreno830', 'What an Adreno 830 should keep on the chip'],
    [
      'plan example:post-processing --device adreno830 --max-tile-growth 1.5 --html plan.html',
      'At a limited price in tiles, with pictures',
    ],
    ['plan example:bloom --device adreno830 --cpp', 'A header for an engine'],
  ],
  async run(args) {
    if (args.has('namespace') && !args.has('cpp')) throw invalid('--namespace needs --cpp.');
    const options = reportOptions(args);
    const input = await frameOperand(args);
    const { name, notes } = input;
    return withDevice(args, input, async (device) => {
      const plan = planFrame(input, { device, assume: args.all('assume') as HeapProperty[], ...limitsOf(args) });
      const cpp = args.has('cpp') ? planAsCpp(plan, { namespace: args.text('namespace') }) : undefined;
      if (cpp && !args.has('json')) printAside(misuseBlocks(plan));
      const html = (await pagesFor(args))?.planHtml(plan, { ...options, device, notes, title: `Plan for ${name}` });
      return {
        json: { ...plan, notes, cpp },
        blocks: cpp
          ? [cpp]
          : [
              ...planBlocks(plan, options),
              { title: 'Notes on the capture', rows: notes.map((note) => [note]) },
              fallbackNote(device),
            ],
        files: { html },
      };
    });
  },
};
