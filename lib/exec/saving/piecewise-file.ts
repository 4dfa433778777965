// A file that is written in pieces. Gzipped, each is a member of its own, so the file is sound whenever tilekit stops.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { gzip, gzipSync } from 'node:zlib';
import { fileError } from '../../files/read.js';

/**
 * Past this many, the caller's own thread compresses, which holds the program back and bounds the memory. A piece takes
 * several turns of the event loop, in each of which a busy program fills about three more.
 */
const MOST_COMPRESSING = 12;
/** With room for all of its output, a piece takes one turn on another thread. */
const QUICKLY = { level: 1, chunkSize: 1 << 17 };

interface Piece {
  /** There once it is compressed. */
  bytes?: Buffer;
  onWritten(): void;
}

export class PiecewiseFile {
  /** Why the file is not whole, if it is not. */
  failure: string | undefined;
  readonly #path: string;
  #file: number | undefined;
  readonly #pieces: Piece[] = [];
  readonly #compressing = new Set<Promise<void>>();

  /** The file is not touched before the first piece. */
  constructor(path: string) {
    this.#path = path;
  }

  add(plain: Buffer, onWritten: () => void): void {
    if (this.failure) return;
    const piece: Piece = { onWritten };
    this.#pieces.push(piece);
    if (!/\.gz$/i.test(this.#path)) piece.bytes = plain;
    else if (this.#compressing.size >= MOST_COMPRESSING) piece.bytes = gzipSync(plain, QUICKLY);
    else {
      const done = new Promise<void>((resolve) =>
        gzip(plain, QUICKLY, (error, bytes) => {
          if (error) this.#fail(error);
          piece.bytes = bytes;
          this.#compressing.delete(done);
          this.#writeReady();
          resolve();
        }),
      );
      this.#compressing.add(done);
    }
    this.#writeReady();
  }

  async close(): Promise<void> {
    await Promise.all(this.#compressing);
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }

  #fail(error: unknown): void {
    this.failure ??= fileError('write', this.#path, error).message;
  }

  #writeReady(): void {
    try {
      while (!this.failure && this.#pieces[0]?.bytes) {
        this.#file ??= openSync(this.#path, 'w');
        writeFileSync(this.#file, this.#pieces[0].bytes);
        this.#pieces.shift()?.onWritten();
      }
    } catch (error) {
      this.#fail(error);
    }
  }
}
