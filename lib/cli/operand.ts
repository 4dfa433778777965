// The file that a command is given: a path, an example or standard input.
import { isatty } from 'node:tty';
import { invalid } from '../base/tilekit-error.js';
import { resolveExample } from '../files/examples.js';
import { type FileKind, fileKind } from '../files/file-kind.js';
import { InputFile, STANDARD_INPUT, withInput } from '../files/input-file.js';
import { converterFor } from '../import/kinds.js';

const COMMANDS: Record<FileKind, string[]> = {
  capture: ['audit'],
  frame: ['audit'],
  profile: ['tiles', '--device'],
  // No command reads one, and this one says what does.
  report: ['audit'],
  trace: ['trace'],
};

/** Pipes whose first bytes `commandForFile` has taken, and which cannot be opened a second time. */
const begun = new Map<string, InputFile>();

function pathOf(operand: string): string | undefined {
  if (operand !== '-') return resolveExample(operand);
  if (isatty(STANDARD_INPUT)) throw invalid('- stands for standard input, and nothing is piped to it.');
  return undefined;
}

/** Has `read` read what an operand names. `path` is absent for standard input. */
export function withOperand<T>(operand: string, read: (input: InputFile, path: string | undefined) => T): T {
  const path = pathOf(operand);
  const source = begun.get(operand) ?? path ?? STANDARD_INPUT;
  begun.delete(operand);
  return withInput(source, (input) => read(input, path));
}

/** The arguments that `tilekit FILE` leaves out before the file. */
export function commandForFile(operand: string): string[] {
  const path = pathOf(operand);
  const input = new InputFile(path ?? STANDARD_INPUT);
  if (path === undefined || input.size === 0) begun.set(operand, input);
  else input.close();
  // A pasted trace may begin with any amount of other text, so it is the last guess.
  const isCapture = converterFor(input.head, path) || /\.(jsonl|xml)(\.gz)?$/i.test(operand);
  const named = isCapture ? 'capture' : /\.jsonc?$/i.test(operand) ? 'frame' : 'trace';
  return COMMANDS[fileKind(input.head) ?? named];
}
