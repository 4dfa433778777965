import { TextStream } from '../../base/text-stream.js';

/** A surface's line is a few hundred characters. Whatever follows this many is dropped, so no line can fill memory. */
const MAX_LINE = 8192;

/** Splits pieces of a file into numbered lines. adb can double the CR of a CRLF, and that is still one line end. */
export class Lines {
  readonly #bytes = new TextStream((text) => this.#split(text));
  readonly #onLine: (text: string, number: number, ended: boolean) => void;
  #pending = '';
  #number = 0;
  /** The CRs seen since the last other character. */
  #returns = 0;

  constructor(onLine: (text: string, number: number, ended: boolean) => void) {
    this.#onLine = onLine;
  }

  push(chunk: string | Uint8Array): void {
    if (typeof chunk === 'string') this.#split(chunk);
    else this.#bytes.push(chunk);
  }

  finish(): void {
    this.#bytes.finish();
    if (this.#pending !== '') this.#onLine(this.#pending, this.#number + 1, false);
  }

  #split(decoded: string): void {
    // PowerShell's >> appends UTF-16 to a file in any encoding. Without its zero bytes that reads as ASCII.
    const text = decoded.replaceAll('\0', '');
    const ends = /[\r\n]/g;
    let start = 0;
    while (ends.test(text)) {
      const end = ends.lastIndex - 1;
      this.#add(text, start, end);
      if (this.#returns === 0) this.#onLine(this.#pending, ++this.#number, true);
      this.#pending = '';
      this.#returns = text[end] === '\r' ? this.#returns + 1 : 0;
      start = end + 1;
    }
    this.#add(text, start, text.length);
  }

  #add(text: string, start: number, end: number): void {
    if (start === end) return;
    // CRs that no LF follows each end a line.
    this.#number += Math.max(0, this.#returns - 1);
    this.#returns = 0;
    for (let from = start; from < end; ) {
      const to = Math.min(end, from + MAX_LINE - this.#pending.length);
      this.#pending += text.slice(from, to);
      // JSON that a tool has put on one line is handed on in parts.
      const cut = to < end ? this.#pending.lastIndexOf('"event"') : 0;
      if (cut <= 0) return;
      this.#onLine(this.#pending.slice(0, cut), this.#number + 1, true);
      this.#pending = this.#pending.slice(cut);
      from = to;
    }
  }
}
