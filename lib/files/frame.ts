import { dirname, resolve } from 'node:path';
import { Decoder } from '../base/decoder.js';
import { invalid, TileKitError } from '../base/tilekit-error.js';
import { text } from '../base/validate.js';
import type { Frame } from '../frame/frame.js';
import { MAX_FRAME_BYTES, parseFrame } from '../frame/parse/parse.js';
import type { ImportedFrame } from '../import/capture-reader.js';
import { converterFor, isCapture } from '../import/kinds.js';
import { type ReadCaptureOptions, readOpenCapture } from './capture.js';
import { resolveExample } from './examples.js';
import { readAs } from './file-kind.js';
import { type InputFile, withInput } from './input-file.js';

/** Where the frame names each of its shaders. */
export function shadersOf({ passes }: Frame): { path: string; move(path: string): void }[] {
  return passes
    .flatMap((pass) => [pass, ...(pass.subpasses ?? [])])
    .flatMap((owner) =>
      (['shader', 'vertexShader'] as const).flatMap((key) => {
        const path = owner[key];
        return path === undefined ? [] : { path, move: (to: string) => Object.assign(owner, { [key]: to }) };
      }),
    );
}

/** A file that does not even begin as a frame does may have been meant as a capture. */
function parseInput(input: InputFile): Frame {
  try {
    return parseFrame(input.whole(MAX_FRAME_BYTES, 'a frame file'));
  } catch (error) {
    if (error instanceof TileKitError && /^\s*[^\s{/]/.test(new Decoder().decode(input.head, false)))
      error.message += " Nor is it a capture: tilekit reads RenderDoc's and GFXReconstruct's.";
    throw error;
  }
}

/** A frame file or a capture. `path` is absent for standard input. */
export function readOpenFrame(input: InputFile, path: string | undefined, options: ReadCaptureOptions): ImportedFrame {
  if (isCapture(input.head) || converterFor(input.head, path)) return readOpenCapture(input, path, options);
  const frame = readAs(['frame'], input.head, () => parseInput(input));
  // A frame written on Windows may part its folders with backslashes.
  for (const shader of shadersOf(frame)) shader.move(resolve(dirname(path ?? '.'), shader.path.replaceAll('\\', '/')));
  if ((options.frame ?? 1) !== 1)
    throw invalid(`There is no frame ${options.frame}: this is a frame file, not a capture.`);
  return { frame, notes: [] };
}

/**
 * Reads and checks a frame file, or takes the last whole frame of a capture. Shader paths, which are relative to the
 * file, come back absolute.
 */
export function readFrame(path: string): Frame {
  return withInput(resolveExample(text(path, 'path')), (input) => readOpenFrame(input, input.name, {}).frame);
}
