import { invalid } from '../base/tilekit-error.js';
import { record, show, text } from '../base/validate.js';
import type { ImageListener } from '../follower/state/objects.js';
import { CaptureReader, type ImportedFrame, type ImportOptions } from '../import/capture-reader.js';
import { converterFor } from '../import/kinds.js';
import { withConverted } from './capture-converter.js';
import { resolveExample } from './examples.js';
import { readAs } from './file-kind.js';
import { InputFile, withInput } from './input-file.js';

export interface CaptureProgress {
  /** A `.rdc` or `.gfxr` is converted first, and how far that has come is not known. */
  stage: 'converting' | 'reading';
  bytes: number;
  /** 0 where it is not known. */
  totalBytes: number;
}

export interface ReadCaptureOptions extends ImportOptions {
  onProgress?: (progress: CaptureProgress) => void;
}

function readText(input: InputFile, reader: CaptureReader, { onProgress }: ReadCaptureOptions): ImportedFrame {
  let bytes = 0;
  for (const piece of input.pieces()) {
    reader.push(piece);
    bytes += piece.length;
    onProgress?.({ stage: 'reading', bytes, totalBytes: input.size });
  }
  return reader.finish();
}

/** `path` is absent for standard input, which a converter cannot be given. */
export function readOpenCapture(
  input: InputFile,
  path: string | undefined,
  options: ReadCaptureOptions,
  onImage?: ImageListener,
): ImportedFrame {
  const reader = CaptureReader.withImages({ frame: options.frame }, onImage);
  const converter = converterFor(input.head, path);
  if (!converter || path === undefined) return readAs(['capture'], input.head, () => readText(input, reader, options));
  options.onProgress?.({ stage: 'converting', bytes: 0, totalBytes: 0 });
  return withConverted(converter, path, (output) => {
    const converted = new InputFile(output);
    try {
      return readText(converted, reader, options);
    } finally {
      converted.close();
    }
  });
}

function checkOptions(options: ReadCaptureOptions): void {
  const { onProgress } = record(options, 'options', ['frame', 'onProgress']);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw invalid(`onProgress must be a function, not ${show(onProgress)}.`);
}

/** One frame of a capture file. A `.rdc` or `.gfxr` is converted first, if its tool is installed. */
export function readCapture(path: string, options: ReadCaptureOptions = {}): ImportedFrame {
  checkOptions(options);
  return withInput(resolveExample(text(path, 'path')), (input) => readOpenCapture(input, input.name, options));
}
