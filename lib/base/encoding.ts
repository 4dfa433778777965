export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** From the byte-order mark, or else from the zero byte that UTF-16 puts beside a first character in ASCII. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
