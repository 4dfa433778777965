/** Takes the lines of ASCII that begin with a marker out of a stream, wherever they fall, and passes on every other byte. */
export class MarkedLines {
  readonly #marker: Buffer;
  readonly #onLine: (line: string) => void;
  readonly #onOther: (bytes: Buffer) => void;
  /** What may turn out to be the start of a marker. */
  #held: Buffer = Buffer.alloc(0);
  /** Text, since buffers that are dropped are slow to be collected. */
  #line: string[] | undefined;

  constructor(marker: string, onLine: (line: string) => void, onOther: (bytes: Buffer) => void) {
    this.#marker = Buffer.from(marker);
    this.#onLine = onLine;
    this.#onOther = onOther;
  }

  push(chunk: Buffer): void {
    let rest = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    for (;;) {
      const end = rest.indexOf(this.#line ? '\n' : this.#marker);
      const taken = rest.subarray(0, end < 0 ? rest.length - this.#partialMarker(rest) : end);
      if (this.#line) this.#line.push(taken.toString('latin1'));
      else if (taken.length > 0) this.#onOther(taken);
      this.#held = rest.subarray(taken.length);
      if (end < 0) return;
      rest = rest.subarray(end + (this.#line ? 1 : this.#marker.length));
      if (this.#line) this.#onLine(this.#line.join('').trimEnd());
      this.#line = this.#line ? undefined : [];
    }
  }

  /** Passes on what began like a marker, and was the end of the stream. */
  end(): void {
    if (this.#held.length > 0) this.#onOther(this.#held);
  }

  #partialMarker(bytes: Buffer): number {
    let length = this.#line ? 0 : Math.min(bytes.length, this.#marker.length - 1);
    while (length > 0 && !bytes.subarray(-length).equals(this.#marker.subarray(0, length))) length--;
    return length;
  }
}
