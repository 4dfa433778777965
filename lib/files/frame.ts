import { dirname, resolve } from 'node:path';
import { text } from '../base/validate.js';
import type { Frame } from '../frame/frame.js';
import { MAX_FRAME_BYTES, parseFrame } from '../frame/parse.js';
import { parseFile } from './read.js';

/** Reads and checks a frame file. Its shader paths, which are relative to the file, come back absolute. */
export function readFrame(path: string): Frame {
  const frame = parseFile(text(path, 'path'), MAX_FRAME_BYTES, parseFrame);
  for (const pass of frame.passes) {
    // A frame written on Windows may part its folders with backslashes.
    if (pass.shader !== undefined) pass.shader = resolve(dirname(path), pass.shader.replaceAll('\\', '/'));
  }
  return frame;
}
