// The operand of `import`, `audit`, `plan` and `run`: a file, an example or standard input.
import { basename } from 'node:path';
import { integer, optional } from '../base/validate.js';
import type { CaptureProgress } from '../files/capture.js';
import { readOpenFrame, shadersOf } from '../files/frame.js';
import type { ImportedFrame } from '../import/capture-reader.js';
import type { Arguments } from './arguments.js';
import { withOperand } from './operand.js';
import { outputsOf } from './outputs.js';
import { Progress } from './progress.js';

export const FRAME_FLAGS = {
  frame: { value: 'N', help: 'Which frame of a capture to take, counted from 1 (default: the last whole one)' },
};

export interface FrameInput extends ImportedFrame {
  /** The file's name without its folder, for a title. */
  name: string;
}

/** Most captures are read at once, so a log is told nothing. */
function showProgress(progress: Progress, { stage, bytes, totalBytes }: CaptureProgress): void {
  if (!process.stderr.isTTY) return;
  if (stage === 'converting') progress.show('Converting the capture');
  else progress.show('Reading the capture', totalBytes > 0 ? Math.min(1, bytes / totalBytes) : undefined);
}

/** Under `--adb` the computer reads each frame, and the device finds it here by its operand. */
export const framesAlreadyRead = new Map<string, FrameInput>();

/** Has `read` take the frame that `--frame` chooses from what the operand names. */
export function readOperand(operand: string, args: Arguments, read: typeof readOpenFrame): FrameInput {
  const already = framesAlreadyRead.get(operand);
  if (already) return already;
  const frame = optional(args.number('frame'), '--frame', (value, what) => integer(value, what, 1));
  const progress = new Progress();
  try {
    const found = withOperand(operand, (input, path) =>
      // A copy would lose the graph that was built in reading.
      Object.assign(read(input, path, { frame, onProgress: (now) => showProgress(progress, now) }), {
        name: basename(input.name),
      }),
    );
    const shaders = new Set(shadersOf(found.frame).map(({ path }) => path));
    outputsOf(args).protect([...shaders].map((file) => ({ file, role: 'a shader of the frame' })));
    return found;
  } finally {
    progress.erase();
  }
}

/** Reads the frame file or capture that the command's operand names, or else the one that `fallback` does. */
export async function frameOperand(args: Arguments, fallback: string = '-'): Promise<FrameInput> {
  return readOperand(args.operands[0] ?? fallback, args, readOpenFrame);
}
