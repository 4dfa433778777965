import { basename } from 'node:path';
import { numberIn } from '../base/validate.js';
import { readFrame } from '../files/frame.js';
import { type PlanLimits, planFrame } from '../frame/plan.js';
import { planBlocks } from '../report/plan.js';
import type { Arguments } from './arguments.js';
import { type Command, HTML_FLAG, pagesFor } from './command.js';
import { DEVICE_FLAGS, fallbackNote, withDevice } from './device.js';

export const PLAN_FLAGS = {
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
  flags: { ...PLAN_FLAGS, ...HTML_FLAG, ...DEVICE_FLAGS },
  examples: [
    ['plan examples/frames/deferred.jsonc --device adreno830', 'What an Adreno 830 should keep on the chip'],
    [
      'plan examples/frames/post-processing.jsonc --device adreno830 --max-tile-growth 1.5 --html plan.html',
      'At a limited price in tiles, with pictures',
    ],
  ],
  run(args) {
    const [path = ''] = args.operands;
    const frame = readFrame(path);
    return withDevice(args, async (device) => {
      const plan = planFrame(frame, { device, ...limitsOf(args) });
      const html = (await pagesFor(args))?.planHtml(plan, { device, title: `Plan for ${basename(path)}` });
      return { json: plan, blocks: [...planBlocks(plan), fallbackNote(device)], files: { html } };
    });
  },
};
