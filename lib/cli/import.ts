import { plural } from '../base/words.js';
import { readOpenCapture } from '../files/capture.js';
import { frameText } from '../import/output/frame-text.js';
import { misuseBlocks } from '../report/text/problems.js';
import type { Command } from './command.js';
import { FRAME_FLAGS, readOperand } from './frame-input.js';
import { printAside } from './text.js';

export const command: Command = {
  operand: 'CAPTURE',
  flags: {
    ...FRAME_FLAGS,
    output: { short: 'o', value: 'FILE', output: true, help: 'Write the frame file here, and not to standard output' },
  },
  examples: [
    ['import example:godot-mobile -o frame.json', "A capture of Godot's mobile renderer, as a frame file to edit"],
    ['import example:zink-gears --frame 1', 'Its first frame in place of its last, printed'],
  ],
  async run(args) {
    const { problems, suspicions, frame, notes, frameNotes } = readOperand(
      args.operands[0] ?? '-',
      args,
      readOpenCapture,
    );
    const text = frameText(frame);
    const misuse = misuseBlocks({ problems });
    const outcome = { json: { problems, suspicions, frame, notes, frameNotes }, files: { output: `${text}\n` } };
    if (args.has('output')) {
      const resources = plural(Object.keys(frame.resources).length, 'resource');
      return {
        ...outcome,
        blocks: [
          ...misuse,
          `The frame has ${plural(frame.passes.length, 'pass', 'passes')} and ${resources}.`,
          ...notes,
        ],
      };
    }
    if (!args.has('json')) printAside([...misuse, ...notes]);
    return { ...outcome, blocks: [text] };
  },
};
