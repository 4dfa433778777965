// A file's bytes as text: gunzipped if need be, and decoded.
import { Inflate, Z_SYNC_FLUSH } from 'pako';
import { Decoder } from './decoder.js';
import { TileKitError } from './tilekit-error.js';

/** Enough to tell any binary format that tilekit knows. */
const MAGIC_BYTES = 4;

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** Holds the first bytes back until there are enough to tell what they are, and then sends all where `choose` says. */
class Sniffer {
  readonly #choose: (head: Uint8Array) => (bytes: Uint8Array) => void;
  #head = new Uint8Array();
  #send: ((bytes: Uint8Array) => void) | undefined;

  constructor(choose: (head: Uint8Array) => (bytes: Uint8Array) => void) {
    this.#choose = choose;
  }

  push(bytes: Uint8Array, last: boolean = false): void {
    if (this.#send) {
      if (bytes.length > 0) this.#send(bytes);
      return;
    }
    const head = new Uint8Array(this.#head.length + bytes.length);
    head.set(this.#head);
    head.set(bytes, this.#head.length);
    this.#head = head;
    if (head.length < MAGIC_BYTES && !last) return;
    this.#send = this.#choose(head);
    this.#send(head);
  }
}

export class TextStream {
  readonly #take: (text: string) => void;
  readonly #inspect: ((head: Uint8Array) => void) | undefined;
  readonly #decoder = new Decoder();
  #inflate: Inflate | undefined;

  readonly #plain = new Sniffer((head) => {
    this.#inspect?.(head);
    return (bytes) => this.#take(this.#decoder.decode(bytes, false));
  });

  readonly #given = new Sniffer((head) => {
    if (!isGzip(head)) return (bytes) => this.#plain.push(bytes);
    return (bytes) => this.#gunzip(bytes);
  });

  /** `inspect` is given the first bytes of what is to be decoded. */
  constructor(take: (text: string) => void, inspect?: (head: Uint8Array) => void) {
    this.#take = take;
    this.#inspect = inspect;
  }

  push(bytes: Uint8Array): void {
    // An array whose buffer has been transferred is empty, and throws on any use.
    if (bytes.length > 0) this.#given.push(bytes);
  }

  /** False where gzip data is cut off. All that came before the cut is then handed over. */
  finish(): boolean {
    this.#given.push(new Uint8Array(), true);
    const whole = this.#inflate?.ended ?? true;
    if (!whole) this.#inflate?.push(new Uint8Array(), Z_SYNC_FLUSH);
    this.#plain.push(new Uint8Array(), true);
    this.#take(this.#decoder.decode(new Uint8Array(), true));
    return whole;
  }

  #gunzip(bytes: Uint8Array): void {
    // Files that were joined with `cat` have one gzip member after another.
    if (!this.#inflate || (this.#inflate.ended && bytes[0] !== 0)) {
      this.#inflate = new Inflate();
      this.#inflate.onData = (data) => this.#plain.push(data);
    }
    this.#inflate.push(bytes, false);
    if (this.#inflate.err)
      throw new TileKitError('INVALID_FILE', `The gzip data is damaged (${this.#inflate.msg}). Copy the file again.`);
  }
}
