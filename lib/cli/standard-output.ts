// Standard output. Node's stream for it takes a tenth of a quick command's time to load, so only a terminal gets that.
import { fstatSync, writeSync } from 'node:fs';
import { fileError } from '../files/read.js';

const STANDARD_OUTPUT = 1;
export const OUTPUT_NAME = 'standard output';

/** A reader such as `head` may close the pipe early; that is no failure. */
function failUnlessClosed(error: unknown): void {
  if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileError('write', OUTPUT_NAME, error);
}

export function outputStream(): NodeJS.WriteStream {
  return process.stdout.off('error', failUnlessClosed).on('error', failUnlessClosed);
}

/** Undefined for a file or a pipe. */
export function outputTerminal(): NodeJS.WriteStream | undefined {
  // On Windows, fstat fails for a handle that may only be written to.
  const mayBe = process.platform === 'win32' || fstatSync(STANDARD_OUTPUT).isCharacterDevice();
  return mayBe && process.stdout.isTTY ? outputStream() : undefined;
}

/** Writes a command's whole answer. */
export function writeOutput(text: string): void {
  if (outputTerminal()?.write(text) !== undefined) return;
  let rest = Buffer.from(text);
  try {
    while (rest.length > 0) rest = rest.subarray(writeSync(STANDARD_OUTPUT, rest));
  } catch (error) {
    // A pipe that does not block is full, and the stream knows how to wait for it.
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') outputStream().write(rest);
    else failUnlessClosed(error);
  }
}
