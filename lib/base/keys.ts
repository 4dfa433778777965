// Which keys of an object are mistakes. In a file, any that is not known. A program's object may hold more than a call
// reads, as TypeScript allows, so there only a key that looks like a slip of the hand is one.
import { isSlipFor } from './nearest.js';

/** Each is one letter from a key that some call takes, and a usual key in its own right. */
const USUAL_KEYS =
  `assumed attachment blends devices files frame frames instance later layer layers loads mip mips names
  note passed preserve sampled sampler samplers samples shared size sizes stores tile tiles time view writer writers`.split(
    /\s+/,
  );

let isFile = false;

/** Has `read` check values that come from a file. */
export function asFile<T>(read: () => T): T {
  const outer = isFile;
  isFile = true;
  try {
    return read();
  } finally {
    isFile = outer;
  }
}

/** The first of an object's `extra` keys that is a mistake. */
export function mistakenKey(value: object, extra: string[], known: readonly string[]): string | undefined {
  if (isFile) return extra[0];
  const absent = known.filter((key) => !(key in value));
  return extra.find((key) => !USUAL_KEYS.includes(key) && absent.some((name) => isSlipFor(key, name)));
}
