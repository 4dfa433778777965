import { basename, join } from 'node:path';
import { packageRoot } from '../addon/package.js';
import { integer, optional } from '../base/validate.js';
import { readFrame } from '../files/frame.js';
import { runBlocks } from '../report/plan.js';
import { runFrame } from '../run/run.js';
import { type Command, HTML_FLAG, pagesFor } from './command.js';
import { DEVICE_FLAGS, GPU_FLAGS, withGpu } from './device.js';
import { limitsOf, PLAN_FLAGS } from './plan.js';

const EXAMPLE = 'examples/frames/deferred.jsonc';

export const command: Command = {
  operand: '[FRAME]',
  flags: {
    repeat: { value: 'N', help: 'Time N runs with tile memory and N without, turn about' },
    'allow-modelled': { help: 'Send the hint even where the tiles are modelled' },
    ...PLAN_FLAGS,
    ...HTML_FLAG,
    ...DEVICE_FLAGS,
    ...GPU_FLAGS,
  },
  examples: [
    ['run --fallback adreno830', "The bundled example, with an Adreno 830's heap emulated where this GPU has none"],
    ['run examples/frames/post-processing.jsonc --device adreno830 --repeat 3', 'Your own frame, timed'],
  ],
  run(args) {
    const [path = join(packageRoot(), EXAMPLE)] = args.operands;
    const frame = readFrame(path);
    const repeat = optional(args.number('repeat'), '--repeat', (value, what) => integer(value, what, 1));
    return withGpu(args, { xr: true }, async (gpu) => {
      const result = await runFrame(gpu, frame, {
        ...limitsOf(args),
        repeat,
        allowModelled: args.has('allow-modelled'),
      });
      const tip =
        result.reason &&
        !args.has('device') &&
        'To see tile memory at work in emulation, add --fallback adreno830, or --device adreno830 on a driver with tiles of its own.';
      return {
        json: result,
        blocks: [args.operands.length === 0 && `Running the bundled example, ${EXAMPLE}.`, ...runBlocks(result), tip],
        files: { html: (await pagesFor(args))?.planHtml(result, { device: gpu, title: `Run of ${basename(path)}` }) },
        failed: result.outputs.length > 0 && !result.verified,
      };
    });
  },
};
