import { auditFrame } from '../audit/audit.js';
import { compareAudits } from '../baseline/audits.js';
import { readOpenFrame } from '../files/frame.js';
import { auditBlocks } from '../report/text/audit.js';
import { BASELINE_FLAG, baselineOperand } from './baseline.js';
import { type Command, HTML_FLAG, pagesFor } from './command.js';
import { DEVICE_FLAGS, fallbackNote, withDevice } from './device.js';
import { FRAME_FLAGS, frameOperand, readOperand } from './frame-input.js';
import { HZ_FLAG, reportOptions } from './hz.js';

export const command: Command = {
  operand: 'FRAME',
  flags: {
    'max-needless': {
      value: 'BYTES',
      help: 'Exit with status 1 if the certain findings come to more, such as 0 or 2MiB',
    },
    ...BASELINE_FLAG,
    ...FRAME_FLAGS,
    ...HZ_FLAG,
    ...HTML_FLAG,
    ...DEVICE_FLAGS,
  },
  examples: [
    ['audit example:godot-mobile --device quest3', 'What a captured frame of Godot loads and stores for nothing'],
    [
      'audit example:quest-eye --device quest3 --max-needless 0 --html audit.html',
      "As a check in a team's CI, with a page",
    ],
  ],
  async run(args) {
    const limit = args.bytes('max-needless') ?? Infinity;
    const options = reportOptions(args);
    const earlier = baselineOperand(args);
    const baseline = earlier === undefined ? undefined : readOperand(earlier, args, readOpenFrame);
    const input = await frameOperand(args);
    return withDevice(args, input, async (device) => {
      const now = auditFrame(input, { device });
      const audit = baseline ? compareAudits(now, auditFrame(baseline, { device })) : now;
      const [wasteful, misused] = [audit.needlessBytes > limit, Boolean(audit.problems?.length)];
      const html = (await pagesFor(args))?.auditHtml(audit, { ...options, device, title: `Audit of ${input.name}` });
      return {
        json: audit,
        blocks: [
          ...auditBlocks(audit, options),
          fallbackNote(device),
          misused && 'Failed: the calls misuse tile memory.',
          wasteful && `Failed: ${audit.needlessBytes} bytes are needless, and --max-needless allows ${limit}.`,
        ],
        files: { html },
        failed: wasteful || misused,
      };
    });
  },
};
