// A file or a pipe that is read once, in pieces, after a look at its first bytes.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { TileKitError } from '../base/tilekit-error.js';
import { formatBytes } from '../base/words.js';
import { HEAD_BYTES } from './file-kind.js';
import { fileError } from './read.js';

export const STANDARD_INPUT = 0;

const PIECE_BYTES = 1 << 16;
const RETRY_MS = 5;

export class InputFile {
  readonly name: string;
  /** 0 for a pipe. */
  readonly size: number;
  readonly head: Uint8Array;
  readonly #file: number;

  constructor(path: string | typeof STANDARD_INPUT) {
    this.name = path === STANDARD_INPUT ? 'standard input' : path;
    try {
      this.#file = path === STANDARD_INPUT ? path : openSync(path, 'r');
    } catch (error) {
      throw fileError('read', this.name, error);
    }
    try {
      this.size = fstatSync(this.#file).size;
      this.head = this.#read(new Uint8Array(HEAD_BYTES));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Each piece is overwritten by the next. */
  *pieces(): Generator<Uint8Array> {
    const space = new Uint8Array(PIECE_BYTES);
    for (let piece = this.head; piece.length > 0; piece = this.#read(space)) yield piece;
  }

  /** All of it. It stops once past `maxBytes`, so an endless pipe is refused too. */
  whole(maxBytes: number, kind: string): Uint8Array {
    const pieces: Uint8Array[] = [];
    let total = 0;
    for (const piece of this.pieces()) {
      pieces.push(piece.slice());
      total += piece.length;
      if (total > maxBytes)
        throw new TileKitError(
          'LIMIT_EXCEEDED',
          `It is larger than the limit of ${formatBytes(maxBytes)} for ${kind}.`,
        );
    }
    return Buffer.concat(pieces);
  }

  close(): void {
    if (this.#file !== STANDARD_INPUT) closeSync(this.#file);
  }

  /** Gives fewer bytes only at the end. */
  #read(bytes: Uint8Array): Uint8Array {
    const { length } = bytes;
    let filled = 0;
    while (filled < length) {
      try {
        const count = readSync(this.#file, bytes, filled, length - filled, null);
        if (count === 0) break;
        filled += count;
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        // Windows ends a pipe with an error, and a pipe that does not block has nothing yet.
        if (code === 'EOF') break;
        if (code !== 'EAGAIN') throw fileError('read', this.name, error);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      }
    }
    return bytes.subarray(0, filled);
  }
}

/** Opens the file for `read`, and puts its name before any complaint about what is in it. */
export function withInput<T>(source: string | typeof STANDARD_INPUT | InputFile, read: (input: InputFile) => T): T {
  const input = source instanceof InputFile ? source : new InputFile(source);
  try {
    return read(input);
  } catch (error) {
    if (error instanceof TileKitError && error.path === undefined)
      error.message = `${input.name}${error.line ? ',' : ':'} ${error.message}`;
    throw error;
  } finally {
    input.close();
  }
}
