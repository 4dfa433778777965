// The frame as a grid: a column for each pass, and a row for each resource that it changes.

import type { Audit, AuditedPass, ResourceUse } from '../../audit/audit.js';
import type { AuditFinding } from '../../audit/finding.js';
import { groupsOf } from '../../base/groups.js';
import { Markup, markup } from '../../base/markup.js';
import { sum } from '../../base/numbers.js';
import { formatBytes, plural } from '../../base/words.js';
import { movedBy } from '../../frame/traffic/traffic.js';
import { foldRuns, heaviest, stem } from '../text/folding.js';
import { clipName, type ShortNames } from '../text/names.js';
import { nameLabel } from './name-label.js';

/** A long frame is cut into panels that fit the page's width, each with only the resources that its passes use. */
const PANEL_COLUMNS = 24;
/** A chart of more than this would make a page that is slow to open, and no use to read. */
const MAX_PANELS = 10;
const MAX_PANEL_ROWS = 60;
const NAME_LENGTH = 28;

const STYLE = new Markup(`<style>
.chart{font-size:12.5px;margin-bottom:14px}.chart th,.chart td{padding:0 2px;border:1px solid var(--rule);height:21px;vertical-align:middle;white-space:nowrap;font-weight:400;color:var(--ink)}
.chart td{min-width:22px;text-align:center}.chart thead th{vertical-align:bottom;border-width:0;padding:4px 0 0;text-align:center}
.chart thead span{writing-mode:vertical-rl;transform:rotate(180deg)}.chart thead .tag{display:block;margin:2px auto;width:18px}.chart td .tag{margin-left:2px}
.chart .bar{display:flex;align-items:end;height:36px;margin:4px 4px 0}.bar i{flex:1;background:var(--deep)}
.chart th:first-child{position:sticky;left:0;z-index:1;background:var(--paper);border-left:0;padding:0 8px 0 0;text-align:left}.chart .name{width:min(17.5em,30vw)}
.chart thead th:first-child{color:var(--soft)}.chart .batch{border-left:3px solid var(--soft)}.chart .drawn,.key .drawn{background:var(--fill)}.chart .found{background:var(--warm)}.chart .tile{font-style:italic;font-weight:600}
.key b{color:var(--ink);padding:0 4px}
</style>`);

const MARKS = [
  ['loadedBytes', 'L', 'loads'],
  ['storedBytes', 'S', 'stores'],
  ['readBytes', 'r', 'reads'],
  ['writtenBytes', 'w', 'writes'],
] as const;

const KEY = markup`<p class="key"><span><b class="drawn">L</b> loaded</span> <span><b class="drawn">S</b> stored</span> <span><b class="drawn">·</b> an attachment that stays on the chip</span> <span><b>r</b> read, and <b>w</b> written, by a shader or command</span> <span><span class="tag">1</span> a finding, and + a small one</span> <span>A thick line begins a batch.</span></p>`;

/** A finding at one of its passes. Without a resource it is marked beside the pass's name. */
interface Mark {
  finding: AuditFinding;
  position: number;
  resource: string | undefined;
}

/** One pass, or a run of like copies. */
interface Column {
  passes: [AuditedPass, ...AuditedPass[]];
  uses: ResourceUse[];
  marks: Mark[];
  beginsBatch: boolean;
}

function columnsOf({ passes, findings }: Audit): Column[] {
  const marks = passes.map((): Mark[] => []);
  for (const finding of findings) {
    const resource = passes[finding.position]?.uses.find(({ names }) => names.includes(finding.resource))?.resource;
    for (const position of new Set([finding.position, ...finding.others]))
      marks[position]?.push({ finding, position, resource });
  }
  const placed = passes.map((pass, position) => ({ pass, position, marks: marks[position] as Mark[] }));
  const runs = foldRuns(placed, ({ pass, position, marks: own }) =>
    pass.description || own.length > 0 ? `${position}` : [pass.batch, pass.kind, stem(pass.name)].join(),
  );
  return runs.map(([first, ...rest]) => ({
    passes: [first.pass, ...rest.map(({ pass }) => pass)],
    uses: [first, ...rest].flatMap(({ pass }) => pass.uses),
    marks: first.marks,
    beginsBatch: first.position > 0 && first.pass.batch !== passes[first.position - 1]?.batch,
  }));
}

export interface AuditChart {
  markup: Markup;
  /** The findings that it has a tag for. */
  charted: Set<AuditFinding>;
}

/** `tagOf` gives a finding's tag, which is the target of the finding's link at the finding's own pass. */
export function auditChart(
  audit: Audit,
  names: ShortNames,
  tagOf: (finding: AuditFinding, target: boolean) => Markup,
): AuditChart {
  const columns = columnsOf(audit);
  const uses = audit.passes.flatMap((pass) => pass.uses);
  const changed = new Set(uses.filter(({ target }) => target).map((use) => use.resource));
  const onChip = new Set(audit.resources.filter(({ inTileMemory }) => inTileMemory).map(({ name }) => name));
  const traffic = ({ passes }: Column): number => sum(passes.map(movedBy));
  const busiest = columns.reduce((most, column) => Math.max(most, traffic(column)), 1);
  const charted = new Set<AuditFinding>();
  const tags = (marks: Mark[]): Markup[] =>
    marks.map(({ finding, position }) => {
      if (position === finding.position) charted.add(finding);
      return tagOf(finding, position === finding.position);
    });

  const cell = (column: Column, resource: string): Markup => {
    const own = column.uses.filter((use) => use.resource === resource);
    const edge = column.beginsBatch && 'batch ';
    if (own.length === 0) return markup`<td${edge && markup` class="batch"`}></td>`;
    const moves = MARKS.map(([key, letter, verb]) => ({ letter, verb, bytes: sum(own.map((use) => use[key])) })).filter(
      ({ bytes }) => bytes > 0,
    );
    const marks = column.marks.filter((mark) => mark.resource === resource);
    const kind = marks.length > 0 ? 'found' : own[0]?.attachment && 'drawn';
    const words = moves.map(({ verb, bytes }) => `${verb} ${formatBytes(bytes)}`).join(', ') || 'moves nothing';
    return markup`<td class="${edge}${kind}" title="${resource}: ${column.passes[0].name} ${words}">${moves.map(({ letter }) => letter).join('') || '·'}${tags(marks)}</td>`;
  };
  const heading = (column: Column, rows: string[]): Markup => {
    const [{ name }, ...like] = column.passes;
    const loose = column.marks.filter(
      ({ resource }) => !rows.includes(resource as string) || !column.uses.some((use) => use.resource === resource),
    );
    return markup`<th scope="col" title="${name}: ${formatBytes(traffic(column))}"><span>${clipName(names.of(name), NAME_LENGTH)}${like.length > 0 && ` +${like.length}`}</span>${tags(loose)}<div class="bar"><i style="height:${(100 * traffic(column)) / busiest}%"></i></div></th>`;
  };
  let unshownRows = 0;
  const panel = (some: Column[]): Markup => {
    const marked = new Set(some.flatMap(({ marks }) => marks.map(({ resource }) => resource)));
    const used = [...new Set(some.flatMap((column) => column.uses.map(({ resource }) => resource)))];
    const [rows, rest] = heaviest(
      used.filter((resource) => changed.has(resource)),
      MAX_PANEL_ROWS,
      (resource) => Number(marked.has(resource)),
    );
    unshownRows += rest.length;
    const body = rows.map(
      (resource) =>
        markup`<tr><th scope="row" title="${resource}"${onChip.has(resource) && markup` class="tile"`}>${nameLabel(names.of(resource))}</th>${some.map((column) => cell(column, resource))}</tr>\n`,
    );
    return markup`<div class="scroll"><table class="chart" aria-label="Passes against resources"><thead><tr><th>Bytes moved</th>${some.map((column) => heading(column, rows))}</tr></thead><tbody>${body}</tbody></table></div>\n`;
  };

  const width = Math.ceil(columns.length / Math.ceil(columns.length / PANEL_COLUMNS));
  const all = groupsOf([...columns.entries()], ([index]) => `${Math.floor(index / width)}`).map((part) =>
    part.map(([, column]) => column),
  );
  const [kept, rest] = heaviest(all, MAX_PANELS, (some) =>
    sum(some.flatMap(({ marks }) => marks.map(({ finding }) => finding.bytes + 1))),
  );
  const panels = kept.map(panel);
  const onlyRead = new Set(uses.map(({ resource }) => resource)).size - changed.size;
  const left = [
    onlyRead > 0 && `${plural(onlyRead, 'resource')} that the frame only reads`,
    unshownRows > 0 && `${unshownRows} rows for which there is no room`,
    rest.length > 0 && `${rest.flat().flatMap(({ passes }) => passes).length} passes with the least waste`,
  ].filter(Boolean);
  const notes = [
    onChip.size > 0 && 'A resource in bold italics is already in tile memory.',
    left.length > 0 && `Left out: ${left.join('; ')}.`,
    names.note,
  ].filter(Boolean);
  return {
    markup: markup`${STYLE}${KEY}${panels}${notes.length > 0 && markup`<p class="key">${notes.join(' ')}</p>`}\n`,
    charted,
  };
}
