import { distance } from 'fastest-levenshtein';
import { listed } from './words.js';

/** Bounds the quadratic cost of comparing an absurdly long word. */
const COMPARED_LENGTH = 64;
/** A word that is as near to more names than this points to none of them. */
const MAX_GUESSES = 3;
const SHORTEST_PREFIX = 4;
const SHORTEST_MISSPELT = 5;

const fold = (text: string): string =>
  text
    .slice(0, COMPARED_LENGTH)
    .toLowerCase()
    .replace(/[\s_-]/g, '');

const sortedLetters = (text: string): string => [...text].sort().join('');

/** Two letters that changed places are one slip of the hand, though they are two edits. */
function slips(word: string, name: string): number {
  const edits = distance(word, name);
  return edits === 2 && sortedLetters(word) === sortedLetters(name) ? 1 : edits;
}

/** How many slips a word of this length can hold and still be recognised. */
function forgivable(length: number): number {
  if (length < 3) return 0;
  return length < 8 ? 1 : length < 14 ? 2 : 3;
}

/** Whether `word` can hardly be anything but `name`, misspelt. Short words that differ in a letter, as `time` and `tile` do, are just two words. */
export function isSlipFor(word: string, name: string): boolean {
  const [typed, meant] = [fold(word), fold(name)];
  if (typed.replace(/s$/, '') === meant.replace(/s$/, '')) return true;
  const isShort = meant.length < SHORTEST_MISSPELT && sortedLetters(typed) !== sortedLetters(meant);
  return !isShort && slips(typed, meant) <= Math.min(1, forgivable(meant.length));
}

/** The names that `word` is likely a slip for, or else the start of. Case and separators do not count. */
function closeNames(word: string, known: Iterable<string>): string[] {
  const wanted = fold(word);
  const names = [...new Set(known)].map((name) => {
    const folded = fold(name);
    return { name, folded, count: slips(wanted, folded) };
  });
  const close = names.filter(({ folded, count }) => count <= forgivable(Math.max(wanted.length, folded.length)));
  const fewest = close.reduce((least, { count }) => Math.min(least, count), Infinity);
  const guesses =
    close.length > 0
      ? close.filter(({ count }) => count === fewest)
      : names.filter(({ folded }) => wanted.length >= SHORTEST_PREFIX && folded.startsWith(wanted));
  return guesses.length > MAX_GUESSES ? [] : guesses.map(({ name }) => name);
}

/** A sentence to append to an error, with its leading space; empty where no known name is close. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const names = closeNames(word, known).map((name) => JSON.stringify(name));
  return names.length === 0 ? '' : ` Did you mean ${listed(names, 'or')}?`;
}
