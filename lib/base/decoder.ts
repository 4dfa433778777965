const WHOLE_CHARACTERS = new TextDecoder('utf-8', { ignoreBOM: true });

/** Decodes UTF-8, or UTF-16 that begins with its byte-order mark, in pieces of any size. It drops the mark. */
export class Decoder {
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #bigEndian = false;
  /** The last piece was UTF-8, and ended with a whole character. */
  #whole = false;
  /** Half of the mark, or of a big-endian unit. */
  #held: number[] = [];

  decode(given: Uint8Array, last: boolean): string {
    // An array whose buffer has been transferred is empty, and throws on any use.
    const piece = given.length > 0 ? given : new Uint8Array();
    let bytes = this.#held.length > 0 ? Uint8Array.from([...this.#held.splice(0), ...piece]) : piece;
    if (!this.#decoder && (bytes.length >= 2 || last)) {
      this.#bigEndian = bytes[0] === 0xfe && bytes[1] === 0xff;
      this.#decoder = new TextDecoder(
        this.#bigEndian || (bytes[0] === 0xff && bytes[1] === 0xfe) ? 'utf-16le' : 'utf-8',
      );
    }
    // Android's Node has no ICU, and so no big-endian decoder.
    if (!this.#decoder || this.#bigEndian) {
      this.#held = [...bytes.subarray(bytes.length & ~1)];
      bytes = bytes.subarray(0, bytes.length & ~1).map((_, at, all) => all[at ^ 1] as number);
    }
    // Node's streaming decoder is several times slower, and is needed only where a character may be cut.
    const wasWhole = this.#whole;
    if (bytes.length > 0)
      this.#whole = this.#decoder?.encoding === 'utf-8' && (bytes[bytes.length - 1] as number) < 0x80;
    if (wasWhole && this.#whole) return WHOLE_CHARACTERS.decode(bytes);
    return this.#decoder?.decode(bytes, { stream: !last }) ?? '';
  }
}
