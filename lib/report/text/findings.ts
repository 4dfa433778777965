// The findings of an audit or a trace as a reader meets them: like ones together, certain ones first, small ones summed.
import { groupsOf } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { plural } from '../../base/words.js';
import { type FindingKind, findingTitle } from '../../findings/kinds.js';
import { type Block, type Table, withoutEmptyColumns } from './blocks.js';
import { heaviest } from './folding.js';

export interface Finding {
  kind: FindingKind;
  certain: boolean;
  advice: string;
  /** It rests on a guess at what the capture does not show. */
  guess?: true;
}

/** How one report measures its findings, and says where they are. */
export interface FindingTerms<T> {
  /** Bytes or milliseconds. A finding of 0 has no measure, and so is never small. */
  amount(finding: T): number;
  format(amount: number): string;
  /** The whole frame's amount. */
  whole: number;
  /** The columns of a list of like findings, and one finding's cells. A page links the first to the chart. */
  header: string[];
  cells(finding: T): string[];
  /** The same as a phrase, for a finding that is in no list. */
  where(finding: T): string;
  /** The advice without what `cells` says. Findings share a list where this is the same. Default: the advice. */
  likeness?(finding: T): string;
}

/** The findings of one kind and certainty. */
export interface FindingGroup<T> {
  number: number;
  title: string;
  certain: boolean;
  /** Such as `9.4 MiB in 16 places`. */
  cost: string;
  /** Each holds findings with like advice, the largest first. */
  lists: [T, ...T[]][];
}

export interface ArrangedFindings<T> {
  terms: FindingTerms<T>;
  groups: FindingGroup<T>[];
  small: T[];
  guesses: T[];
  /** Each finding's position as it was given, and the number of its group. A small one or a guess has none. */
  places: Map<T, { index: number; number?: number }>;
}

/** The smallest findings are only summed while together they come to less than this share of the frame. */
const SMALL_SHARE = 0.01;
/** And each is less than this share of the largest finding. */
const SMALL_SIZE = 0.1;
/** So many of the first findings are shown however small they are. */
const ALWAYS_SHOWN = 3;
export const MAX_LISTED = 12;
export const MAX_LISTS = 5;

function smallOnesOf<T>(ranked: T[], { amount, whole }: FindingTerms<T>): Set<T> {
  const largest = ranked.reduce((most, finding) => Math.max(most, amount(finding)), 0);
  const measured = ranked
    .slice(ALWAYS_SHOWN)
    .filter((finding) => amount(finding) > 0 && amount(finding) < SMALL_SIZE * largest);
  const small: T[] = [];
  let total = 0;
  // Findings of one size are all summed, or none is.
  for (const equals of groupsOf(
    measured.sort((a, b) => amount(a) - amount(b)),
    (finding) => `${amount(finding)}`,
  )) {
    total += sum(equals.map(amount));
    if (total >= SMALL_SHARE * whole) break;
    for (const finding of equals) small.push(finding);
  }
  return new Set(small.length > 1 ? small : []);
}

export function arrangeFindings<T extends Finding>(
  findings: readonly T[],
  terms: FindingTerms<T>,
): ArrangedFindings<T> {
  const { amount, format, likeness = ({ advice }) => advice } = terms;
  const total = (some: T[]): number => sum(some.map(amount));
  const ranked = findings
    .filter(({ guess }) => !guess)
    .sort((a, b) => Number(b.certain) - Number(a.certain) || amount(b) - amount(a));
  const small = smallOnesOf(ranked, terms);
  const places: ArrangedFindings<T>['places'] = new Map(findings.map((finding, index) => [finding, { index }]));
  const groups = groupsOf(
    ranked.filter((finding) => !small.has(finding)),
    ({ kind, certain }) => `${kind} ${certain}`,
  )
    .sort((a, b) => Number(b[0].certain) - Number(a[0].certain) || total(b) - total(a))
    .map((members, index) => {
      for (const finding of members) Object.assign(places.get(finding) ?? {}, { number: index + 1 });
      const cost = [total(members) > 0 && format(total(members)), members.length > 1 && `${members.length} places`];
      return {
        number: index + 1,
        title: findingTitle(members[0]),
        certain: members[0].certain,
        cost: cost.filter(Boolean).join(' in '),
        lists: groupsOf(members, likeness).sort((a, b) => total(b) - total(a)),
      };
    });
  return {
    terms,
    groups,
    small: ranked.filter((finding) => small.has(finding)),
    guesses: findings.filter(({ guess }) => guess),
    places,
  };
}

/** The advice of the first finding, which serves for all, and a row for each. */
export function findingTable<T extends Finding>(list: readonly T[], terms: FindingTerms<T>): Table {
  const cost = (finding: T): string => (terms.amount(finding) > 0 ? terms.format(terms.amount(finding)) : '-');
  return withoutEmptyColumns({
    title: '',
    lead: `${list[0]?.advice} The same goes for each of these:`,
    header: [...terms.header, 'Cost'],
    rows: list.map((finding) => [...terms.cells(finding), cost(finding)]),
  });
}

/** Such as `8 smaller findings, 78.0 KiB in all`. */
export function summed<T>(some: readonly T[], adjective: string, { amount, format }: FindingTerms<T>): string {
  const total = sum(some.map(amount));
  return `${plural(some.length, `${adjective} finding`)}${total > 0 ? `, ${format(total)} in all` : ''}`;
}

export function describeGuesses({ length }: readonly unknown[]): string {
  return `${plural(length, 'finding is only a guess', 'findings are only guesses')}, since the capture hides some of what the passes read`;
}

/** Where a finding is, and what it costs if its group's title does not say that. */
export function costAndPlace<T>(finding: T, { lists }: FindingGroup<T>, terms: FindingTerms<T>): string {
  const amount = terms.amount(finding);
  return `${lists.length > 1 && amount > 0 ? `${terms.format(amount)} in` : 'In'} ${terms.where(finding)}`;
}

export function findingBlocks<T extends Finding>({ terms, groups, small, guesses }: ArrangedFindings<T>): Block[] {
  const unlisted = (some: T[], adjective: string): string | false =>
    some.length > 0 && `And ${summed(some, adjective, terms)}, which --html and --json list.`;
  const blocks = groups.flatMap((group) => {
    const [lists, others] = heaviest(group.lists, MAX_LISTS, () => 0);
    const tables = lists.map((list): Table => {
      const [kept, rest] = heaviest(list, MAX_LISTED, terms.amount);
      if (list.length > 1) return { ...findingTable(kept, terms), foot: unlisted(rest, 'like') };
      return { title: '', lead: list[0].advice, rows: [], foot: `${costAndPlace(list[0], group, terms)}.` };
    });
    const title = `${group.number}. ${group.title}${group.cost && `: ${group.cost}`}`;
    return [
      ...tables.map((table, index) => (index === 0 ? { ...table, title } : table)),
      { title: '', lead: unlisted(others.flat() as T[], 'more such') || '', rows: [] },
    ];
  });
  return [
    ...blocks,
    unlisted(small, 'small'),
    guesses.length > 0 && `${describeGuesses(guesses)}. See --html or --json.`,
  ];
}
