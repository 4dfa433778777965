// JSON, written straight into a buffer.

/** A writer may add this many bytes after one call of `room`. */
const ROOM = 1 << 14;
const FIRST_SIZE = 1 << 16;
const ZERO = '0'.charCodeAt(0);

export const WORD = 8;

/** Text in ASCII, to be written eight bytes at a time. No eight such bytes make a NaN, whose bits could change. */
export function wordsOf(text: string): number[] {
  const bytes = Buffer.from(text + ' '.repeat(WORD));
  return Array.from({ length: Math.ceil(text.length / WORD) }, (_, index) => bytes.readDoubleLE(index * WORD));
}

export class JsonBytes {
  readonly #enumerants = new Map<string, number[]>();
  length = 0;
  readonly #spare: Buffer[] = [];
  #bytes: Buffer = Buffer.allocUnsafeSlow(FIRST_SIZE);
  view: DataView = new DataView(this.#bytes.buffer);

  room(more: number = 0): void {
    const needed = this.length + more + ROOM;
    if (needed <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * needed);
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#use(larger);
  }

  /** One that is not negative. */
  integer(value: number): void {
    if (value > 0x7fff_ffff) {
      this.text(`${value}`);
      return;
    }
    const bytes = this.#bytes;
    let end = this.length + 1;
    for (let bound = 10; bound <= value; bound *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= this.length; at--) {
      const tenth = (rest / 10) | 0;
      bytes[at] = ZERO + rest - tenth * 10;
      rest = tenth;
    }
    this.length = end;
  }

  /** One of a limited number of names, in ASCII. */
  enumerant(name: string): void {
    let words = this.#enumerants.get(name);
    if (!words) {
      words = wordsOf(`"${name}"`);
      this.#enumerants.set(name, words);
    }
    const { view, length } = this;
    for (let index = 0; index < words.length; index++)
      view.setFloat64(length + index * WORD, words[index] as number, true);
    this.length += name.length + 2;
  }

  text(text: string): void {
    this.room(3 * text.length);
    this.length += this.#bytes.write(text, this.length);
  }

  /** Gives what has been written, and starts again. */
  take(): Buffer {
    const written = this.#bytes.subarray(0, this.length);
    this.#use(this.#spare.pop() ?? Buffer.allocUnsafeSlow(this.#bytes.length));
    this.length = 0;
    return written;
  }

  /** Takes back what `take` gave. New buffers for so much text would keep the garbage collector busy. */
  recycle(taken: Buffer): void {
    this.#spare.push(Buffer.from(taken.buffer));
  }

  #use(bytes: Buffer): void {
    this.#bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
