import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { EntryKind, ParcelLine } from './parcel.js';

/** Where each entry of a parcel was put, by its name. */
export type Arrivals = Map<string, { kind: EntryKind; path: string }>;

/** Writes a parcel's files to disk as their pieces come. */
export class ParcelReader {
  readonly arrivals: Arrivals = new Map();
  /** Undefined until the parcel is whole. */
  value: unknown;
  readonly #place: (name: string) => string;
  #file: number | undefined;
  /** Every piece is decoded here, since buffers that are dropped are slow to be collected. */
  #space = Buffer.alloc(0);

  constructor(place: (name: string) => string) {
    this.#place = place;
  }

  push(line: ParcelLine): void {
    if ('base64' in line) {
      if (this.#space.length < line.base64.length) this.#space = Buffer.allocUnsafe(line.base64.length);
      writeFileSync(this.#file as number, this.#space.subarray(0, this.#space.write(line.base64, 'base64')));
      return;
    }
    this.close();
    if ('value' in line) this.value = line.value;
    else this.#begin(line.name, line.kind);
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }

  #begin(name: string, kind: EntryKind): void {
    const path = this.#place(name);
    this.arrivals.set(name, { kind, path });
    mkdirSync(kind === 'folder' ? path : dirname(path), { recursive: true });
    if (kind !== 'folder') this.#file = openSync(path, 'w', kind === 'executable' ? 0o777 : 0o666);
  }
}
