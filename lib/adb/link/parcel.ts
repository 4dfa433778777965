// What passes between the computer and the device: a value and some files, as lines of ASCII. Names and arguments so
// never meet a shell, and adb on Windows, which turns LF into CRLF, changes nothing.
import { statSync } from 'node:fs';
import { InputFile } from '../../files/input-file.js';

/** Each file's contents, or else the path of a file or folder, by its name on the other side. */
export type ParcelFiles = Iterable<[name: string, source: Uint8Array | string]>;

export type EntryKind = 'file' | 'executable' | 'folder';

/** An entry is followed by its pieces. The value comes last. */
export type ParcelLine = { name: string; kind: EntryKind } | { base64: string } | { value: unknown };

export function asciiLine(record: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(record).replace(/[\x7f-\uffff]/g, escaped)}\n`;
}

/** V8 grows its young generation by what is alive at each collection, so short lines keep memory flat. */
const PIECE_BYTES = 1 << 14;

function* pieces({ buffer, byteOffset, length }: Uint8Array): Generator<string> {
  const bytes = Buffer.from(buffer, byteOffset, length);
  for (let at = 0; at < length; at += PIECE_BYTES)
    yield `{"base64":"${bytes.toString('base64', at, at + PIECE_BYTES)}"}\n`;
}

function* linesAt(name: string, path: string): Generator<string> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return yield asciiLine({ name, kind: 'folder' });
  const input = new InputFile(path);
  try {
    yield asciiLine({ name, kind: stats && stats.mode & 0o100 ? 'executable' : 'file' });
    for (const bytes of input.pieces()) yield* pieces(bytes);
  } finally {
    input.close();
  }
}

/** Each piece is read only when its line is taken. */
export function* parcelLines(value: object, files: ParcelFiles): Generator<string> {
  for (const [name, source] of files) {
    if (typeof source === 'string') yield* linesAt(name, source);
    else yield* [asciiLine({ name, kind: 'file' }), ...pieces(source)];
  }
  yield asciiLine({ value });
}
