type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** From the byte-order mark, or else from the zero byte that UTF-16 puts beside a first character in ASCII. */
function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, in pieces of any size, and drops a byte-order mark. */
export class Decoder {
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #bigEndian = false;
  #held = new Uint8Array();

  decode(given: Uint8Array, last: boolean): string {
    // An array whose buffer has been transferred is empty, and throws on any use.
    const chunk = given.length > 0 ? given : new Uint8Array();
    let bytes = this.#held.length > 0 ? new Uint8Array(this.#held.length + chunk.length) : chunk;
    if (bytes !== chunk) {
      bytes.set(this.#held);
      bytes.set(chunk, this.#held.length);
    }
    if (!this.#decoder && (bytes.length >= 2 || last)) {
      const encoding = detectEncoding(bytes);
      this.#bigEndian = encoding === 'utf-16be';
      this.#decoder = new TextDecoder(this.#bigEndian ? 'utf-16le' : encoding);
    }
    const usable = !this.#decoder ? 0 : this.#bigEndian ? bytes.length & ~1 : bytes.length;
    this.#held = Uint8Array.from(bytes.subarray(usable));
    // Node built without ICU, as it is for Android apps, has no big-endian decoder.
    if (this.#bigEndian) bytes = Uint8Array.from(bytes.subarray(0, usable), (_, at) => bytes[at ^ 1] as number);
    return this.#decoder?.decode(bytes, { stream: !last }) ?? '';
  }
}
