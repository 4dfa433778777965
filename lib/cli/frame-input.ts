// The operand of `import`, `audit`, `plan` and `run`: a file, an example or standard input.
import { basename } from 'node:path';
import { integer, optional } from '../base/validate.js';
import { formatBytes } from '../base/words.js';
import type { CaptureProgress } from '../files/capture.js';
import { readOpenFrame } from '../files/frame.js';
import type { ImportedFrame } from '../import/capture-reader.js';
import type { Arguments } from './arguments.js';
import { withOperand } from './operand.js';
import { ProgressLine } from './progress-line.js';

export const FRAME_FLAGS = {
  frame: { value: 'N', help: 'Which frame of a capture to take, counted from 1 (default: the last whole one)' },
};

export interface FrameInput extends ImportedFrame {
  /** The file's name without its folder, for a title. */
  name: string;
}

function showProgress(line: ProgressLine, { stage, bytes, totalBytes }: CaptureProgress): void {
  const share = totalBytes > 0 ? ` of ${formatBytes(totalBytes)} (${Math.floor((100 * bytes) / totalBytes)}%)` : '';
  if (stage === 'reading') line.show(`Reading the capture: ${formatBytes(bytes)}${share}`);
  else line.show('Converting the capture', true);
}

/** Under `--adb` the computer reads each frame, and the device finds it here by its operand. */
export const framesAlreadyRead = new Map<string, FrameInput>();

/** Has `read` take the frame that `--frame` chooses from what the operand names. */
export function readOperand(operand: string, args: Arguments, read: typeof readOpenFrame): FrameInput {
  const already = framesAlreadyRead.get(operand);
  if (already) return already;
  const frame = optional(args.number('frame'), '--frame', (value, what) => integer(value, what, 1));
  const progress = new ProgressLine();
  try {
    return withOperand(operand, (input, path) =>
      // A copy would lose the graph that was built in reading.
      Object.assign(read(input, path, { frame, onProgress: (now) => showProgress(progress, now) }), {
        name: basename(input.name),
      }),
    );
  } finally {
    progress.erase();
  }
}

/** Reads the frame file or capture that the command's operand names, or else the one that `fallback` does. */
export async function frameOperand(args: Arguments, fallback: string = '-'): Promise<FrameInput> {
  return readOperand(args.operands[0] ?? fallback, args, readOpenFrame);
}
