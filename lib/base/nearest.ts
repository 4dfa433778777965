import { distance } from 'fastest-levenshtein';

/** Bounds the quadratic cost of comparing an absurdly long word. */
const COMPARED_LENGTH = 64;

/** The known name that is fewest edits from `word`, whatever the case. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  const fold = (text: string): string => text.slice(0, COMPARED_LENGTH).toLowerCase();
  const wanted = fold(word);
  let best: string | undefined;
  let fewest = Infinity;
  for (const name of known) {
    const edits = distance(wanted, fold(name));
    if (edits < fewest) [best, fewest] = [name, edits];
  }
  return best;
}

/** A sentence to append to an error, with its leading space; empty where nothing is known. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const name = nearest(word, known);
  return name === undefined ? '' : ` Did you mean ${JSON.stringify(name)}?`;
}
