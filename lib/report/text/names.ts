// Engines give long names that differ in a few characters. These are shortened by what they share.
import { show } from '../../base/validate.js';
import { abridged } from '../../base/words.js';

export interface ShortNames {
  /** Names that differ stay different. One that was not given comes back as it is. */
  of(name: string): string;
  /** The same in quotes, for a sentence. */
  quoted(name: string): string;
  /** What was left out. Absent where nothing was. */
  note: string | undefined;
}

const LONGEST = 28;
/** A shorter cut, or one that gains less, would not pay for its ellipsis and its note. */
const LEAST_CUT = 6;
/** Enough for any real frame, and a bound on the work for a hostile one. */
const MAX_CUTS = 12;
const MAX_SEPARATORS = 32;
const SEPARATOR = /[/\\:>|._ -]+/g;
const WORD = /[^\d/\\:>|._ …-]{3}/;

/** Each way to leave out the start or the end of a name at a separator: the cut, as the note shows it, and the result. */
function cutsOf(name: string): [cut: string, result: string][] {
  return [...name.matchAll(SEPARATOR)]
    .slice(0, MAX_SEPARATORS)
    .flatMap(({ 0: { length }, index = 0 }): [string, string][] => [
      [`${name.slice(0, index + length)}…`, `…${name.slice(index + length)}`],
      [`…${name.slice(index)}`, `${name.slice(0, index)}…`],
    ])
    .filter(([cut, result]) => cut.length > LEAST_CUT && !/^….*…$/.test(cut) && WORD.test(result));
}

/** Of the cuts that several names share and that leave them all different, the one that removes the most excess. */
function bestCut(current: Map<string, string>, longest: number): [string, Map<string, string>] | undefined {
  const cuts = new Map<string, Map<string, string>>();
  for (const [name, now] of current)
    for (const [cut, result] of cutsOf(now)) cuts.set(cut, (cuts.get(cut) ?? new Map()).set(name, result));
  const excess = (name: string = ''): number => Math.max(0, name.length - longest);
  const taken = new Set(current.values());
  const [best] = [...cuts]
    .filter(([, results]) => results.size > 1 && [...results.values()].every((result) => !taken.has(result)))
    .map(([cut, results]) => ({
      cut,
      results,
      gain: [...results].reduce((total, [name, result]) => total + excess(current.get(name)) - excess(result), 0),
    }))
    .filter(({ gain }) => gain >= LEAST_CUT)
    // Of equal cuts the shortest, which keeps the most; but a path is cut at a slash, and a name keeps its start.
    .sort((a, b) => b.gain - a.gain || rank(a.cut) - rank(b.cut) || a.cut.length - b.cut.length);
  return best && [best.cut, best.results];
}

const rank = (cut: string): number => (/[/\\:>|] ?…$/.test(cut) ? 0 : cut.startsWith('…') ? 1 : 2);

/** Leaves out the starts and ends that names of over `longest` characters share. What is a name's own is kept. */
export function shortNames(names: Iterable<string>, longest: number = LONGEST): ShortNames {
  const current = new Map([...names].map((name) => [name, name]));
  const made: string[] = [];
  while (made.length < MAX_CUTS && [...current.values()].some(({ length }) => length > longest)) {
    const best = bestCut(current, longest);
    if (!best) break;
    made.push(`"${best[0].replace('…', '')}"`);
    for (const [name, result] of best[1]) current.set(name, result);
  }
  const of = (name: string): string => current.get(name) ?? name;
  return {
    of,
    quoted: (name) => show(of(name)),
    note: made.length > 0 ? `Names are shown without ${abridged(made, 5)}.` : undefined,
  };
}

/** For where there is only so much room: a name without its middle, since its end often tells it from others. */
export function clipName(name: string, length: number): string {
  const characters = [...name];
  const head = Math.floor((length - 1) / 2);
  return characters.length > length
    ? `${characters.slice(0, head).join('')}…${characters.slice(head + 1 - length).join('')}`
    : name;
}
