// The layer's copy of one call's arguments: a value's own bytes, and then for each of its pointers a count and that
// many values, each copied in the same way.
import { Handles } from './handles.js';
import { NONE } from './plan.js';

/** Decodes the value whose own bytes are at an offset. */
export type Reader = (copy: Copy, at: number) => unknown;

export class Copy {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** Where the next pointer's count is. */
  #cursor = 0;
  #handles = new Handles(() => 0);

  /** `pointed` is where the call's own bytes end. */
  open(bytes: Buffer, pointed: number, handles: Handles): void {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.#handles = handles;
    this.#cursor = pointed;
  }

  u32(at: number): number {
    return this.view.getUint32(at, true);
  }

  handle(type: number, at: number): number {
    return this.#handles.numberOf(type, this.view.getInt32(at, true), this.view.getInt32(at + 4, true));
  }

  /** Steps past so many bytes, and gives where they begin. */
  take(size: number): number {
    this.#cursor += size;
    return this.#cursor - size;
  }

  /** What the next pointer has. Negative for none. */
  count(): number {
    const count = this.u32(this.take(4));
    return count === NONE ? -1 : count;
  }

  one(read: Reader, size: number): unknown {
    return this.count() < 0 ? null : read(this, this.take(size));
  }

  array(read: Reader, size: number): unknown[] | null {
    const length = this.count();
    return length < 0 ? null : this.values(read, size, this.take(length * size), length);
  }

  values(read: Reader, size: number, at: number, length: number): unknown[] {
    if (length === 1) return [read(this, at)];
    const values: unknown[] = [];
    for (let index = 0; index < length; index++) values.push(read(this, at + index * size));
    return values;
  }

  blob(): Buffer | undefined {
    const length = this.count();
    return length < 0 ? undefined : this.bytes.subarray(this.take(length), this.#cursor);
  }
}
