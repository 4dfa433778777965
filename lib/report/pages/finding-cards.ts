// Findings on a page. Each links to its tag in the page's chart, and each tag links back.
import { type Markup, markup } from '../../base/markup.js';
import { findingTitle } from '../../findings/kinds.js';
import {
  type ArrangedFindings,
  costAndPlace,
  describeGuesses,
  type Finding,
  type FindingGroup,
  findingTable,
  MAX_LISTED,
  MAX_LISTS,
  summed,
} from '../text/findings.js';
import { heaviest } from '../text/folding.js';
import { grid, unbroken, words } from './page.js';

/** A finding's mark in a chart. One that is marked in several places is the `target` of its link in only one. */
export function findingTag<T extends Finding>(
  { places }: ArrangedFindings<T>,
  finding: T,
  target: boolean = true,
): Markup {
  const { index, number } = places.get(finding) ?? {};
  return markup`<a class="tag${!finding.certain && ' unsure'}"${target && markup` id="place-${index}"`} href="#finding-${number ?? (finding.guess ? 'guess' : 'small')}" title="${findingTitle(finding)}">${number ?? (finding.guess ? '?' : '+')}</a>`;
}

/** `charted` says whether the chart has a finding's tag. */
export function findingCards<T extends Finding>(
  { terms, groups, small, guesses, places }: ArrangedFindings<T>,
  charted: (finding: T) => boolean = () => true,
): Markup {
  const link = (finding: T, contents: Markup): Markup =>
    charted(finding) ? markup`<a href="#place-${places.get(finding)?.index}">${contents}</a>` : contents;
  const rows = (list: T[]): Markup =>
    grid(findingTable(list, terms), (contents, row, column) =>
      column === 0 ? link(list[row] as T, contents) : contents,
    );
  const more = (some: T[], adjective: string, body: unknown): Markup | false =>
    some.length > 0 && markup`<details><summary>${unbroken(summed(some, adjective, terms))}</summary>${body}</details>`;
  const single = (finding: T, place: string): Markup =>
    markup`${words([finding.advice])}<p class="key">${link(finding, unbroken(place))}</p>`;

  const listOf = (list: [T, ...T[]], group: FindingGroup<T>): Markup => {
    if (list.length === 1) return single(list[0], costAndPlace(list[0], group, terms));
    const [kept, rest] = heaviest(list, MAX_LISTED, terms.amount);
    return markup`${words([findingTable(kept, terms).lead])}${rows(kept)}${more(rest, 'more like', rows(rest))}`;
  };
  const cards = groups.map((group) => {
    const { number, title, cost, certain } = group;
    const [lists, others] = heaviest(group.lists, MAX_LISTS, () => 0);
    const each = (some: [T, ...T[]][]): Markup[] => some.map((list) => listOf(list, group));
    return markup`<li id="finding-${number}" class="${!certain && 'unsure'}"><h3><span class="tag${!certain && ' unsure'}">${number}</span> ${title} <span class="cost">${unbroken(cost)}</span></h3>${each(lists)}${more(others.flat() as T[], 'more such', each(others))}</li>\n`;
  });
  const aside = (id: string, summary: string, some: T[]): Markup | false => {
    const items = some.map((finding) =>
      single(finding, `${findingTitle(finding)}: ${terms.format(terms.amount(finding))} in ${terms.where(finding)}`),
    );
    return (
      some.length > 0 && markup`<details id="finding-${id}"><summary>${unbroken(summary)}</summary>${items}</details>\n`
    );
  };
  return markup`${cards.length > 0 && markup`<h2>Findings</h2><ol class="findings">${cards}</ol>\n`}${aside('small', summed(small, 'small', terms), small)}${aside('guess', describeGuesses(guesses), guesses)}`;
}
