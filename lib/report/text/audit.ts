// An audit in words: what is needless, the findings, and then the passes.
import type { Audit, AuditedPass } from '../../audit/audit.js';
import { sum } from '../../base/numbers.js';
import { show } from '../../base/validate.js';
import { abridged, formatBytes, formatSize, listed, plural } from '../../base/words.js';
import { movedBy } from '../../frame/traffic/traffic.js';
import { auditFindings } from './audit-findings.js';
import { auditBaselineBlocks } from './baseline.js';
import {
  type Block,
  bytesOrDash,
  type Headline,
  labelled,
  type Table,
  tileSources,
  withoutEmptyColumns,
} from './blocks.js';
import { findingBlocks } from './findings.js';
import { foldedName, foldRows, MAX_ROWS, stem } from './folding.js';
import { type ShortNames, shortNames } from './names.js';
import { problemHeadline, problemTables, suspicionHeadline } from './problems.js';
import { describeSaving, type ReportOptions } from './saving.js';

const KINDS: Record<AuditedPass['kind'], [one: string, many: string]> = {
  render: ['render pass', 'render passes'],
  compute: ['compute pass', 'compute passes'],
  copy: ['copy', 'copies'],
  clear: ['clear', 'clears'],
};
const ONLY_IF_TILED =
  'These bytes hold only where a pass is tiled. Turnip often draws passes untiled, above all those of few draws, and they then load and store nothing as a whole. `tilekit trace` shows which it tiled.';
const MOVES = ['loadedBytes', 'storedBytes', 'readBytes', 'writtenBytes'] as const;

export function auditNames({ passes, findings }: Audit): ShortNames {
  const changed = passes.flatMap(({ uses }) => uses.filter(({ target }) => target).map(({ resource }) => resource));
  return shortNames([...passes.map(({ name }) => name), ...changed, ...findings.map(({ resource }) => resource)]);
}

function describeFrame({ passes }: Audit): string {
  const counts = Object.entries(KINDS).flatMap(([kind, words]) => {
    const { length } = passes.filter((pass) => pass.kind === kind);
    return length > 0 ? [plural(length, ...words)] : [];
  });
  return `${listed(counts) || 'no passes'}, in ${plural((passes.at(-1)?.batch ?? 0) + 1, 'batch', 'batches')}`;
}

function describeTraffic({ passes, movedBytes, loadedBytes, storedBytes }: Audit): string {
  const by = (...kinds: string[]): number =>
    sum(passes.map(({ kind, readBytes, writtenBytes }) => (kinds.includes(kind) ? readBytes + writtenBytes : 0)));
  const others = Object.entries({ shaders: by('render', 'compute'), copies: by('copy'), clears: by('clear') });
  return [
    `${formatBytes(movedBytes)}: attachments load ${formatBytes(loadedBytes)} and store ${formatBytes(storedBytes)}`,
    ...others.filter(([, bytes]) => bytes > 0).map(([who, bytes]) => `${who} move ${formatBytes(bytes)}`),
  ].join('; ');
}

type Answer = Omit<Headline, 'rows'>;

function describeWaste({ needlessBytes, findings, onlyIfTiled }: Audit): Answer {
  if (findings.length === 0) return { figure: 'No waste', words: 'was found in this frame.', tone: 'good' };
  if (needlessBytes === 0) return { figure: 'No traffic', words: 'is needless for certain.' };
  const words = `of memory traffic a frame is needless for certain${onlyIfTiled ? ', if its passes are tiled' : ''}.`;
  return { figure: formatBytes(needlessBytes), words, tone: 'bad' };
}

/** Problems break the picture, so they come before any waste. */
export function auditHeadline(audit: Audit, names: ShortNames, options: ReportOptions): Headline {
  const { passes, findings, needlessBytes, profile, resources, capturedFrames, frameNotes = [], problems = [] } = audit;
  const saving = (bytes: number): string => describeSaving(bytes, audit.movedBytes, profile, options);
  const doubted = sum(findings.map(({ certain, guess, bytes }) => (certain || guess ? 0 : bytes)));
  const onChip = resources.filter(({ inTileMemory }) => inTileMemory).map(({ name }) => show(names.of(name)));
  const waste = describeWaste(audit);
  const suspected = audit.suspicions?.length ?? 0;
  const misuse = problemHeadline(problems) || suspicionHeadline(suspected);
  return {
    ...(misuse || waste),
    rows: [
      ...labelled('Waste', [misuse && (findings.length > 0 ? `${waste.figure} ${waste.words}` : 'none in this frame')]),
      ...labelled('Not proved', [problems.length > 0 && suspected > 0 && plural(suspected, 'suspicion')]),
      ...labelled('Saving', [needlessBytes > 0 && saving(needlessBytes)]),
      ...labelled('Not certain', [
        doubted > 0 &&
          (needlessBytes > 0
            ? `up to ${formatBytes(doubted)} more`
            : `up to ${formatBytes(doubted)}: ${saving(doubted)}`),
      ]),
      ...labelled('Turnip', [audit.onlyIfTiled && ONLY_IF_TILED]),
      ...labelled('Tile memory', [
        onChip.length > 0 && `the app already keeps ${abridged(onChip, 4)} there, which moves no bytes`,
      ]),
      ['Frame', describeFrame(audit)],
      ['Traffic', describeTraffic(audit)],
      ...labelled('Capture', [
        ...frameNotes,
        capturedFrames === 1 &&
          frameNotes.length === 0 &&
          'With one frame to go by, the findings assume that the next frame is alike.',
      ]),
      ...labelled('Tiles', tileSources(passes, profile)),
    ],
  };
}

function shapeOf({ kind, description, tiles: [tile], tileCount }: AuditedPass): string[] {
  if (!description || !tile) return [kind, '-', '-'];
  const size = `${description.area ? `${formatSize(description.area)} in ` : ''}${formatSize(description)}`;
  return [size, `${tileCount}`, formatSize(tile.tileSize)];
}

/** Render passes are alike only if they move the same bytes. The copies of a mip chain are alike all the same. */
function likeness(pass: AuditedPass): string {
  return [stem(pass.name), shapeOf(pass), pass.description && MOVES.map((move) => pass[move])].join();
}

export function passTable({ passes }: Audit, names: ShortNames, most: number = MAX_ROWS): Table {
  const { rows, rest } = foldRows(passes, most, likeness, movedBy);
  const moves = (some: AuditedPass[]): string[] =>
    MOVES.map((move) => bytesOrDash(sum(some.map((pass) => pass[move]))));
  const folded = rows.some((row) => row.length > 1) && 'A row of several passes adds up their bytes.';
  return withoutEmptyColumns({
    title: 'Passes',
    header: ['Pass', 'Call', 'Size', 'Tiles', 'Tile size', 'Loads', 'Stores', 'Reads', 'Writes'],
    rows: [
      ...rows.map((row) => [
        foldedName(names.of(row[0].name), row.length),
        `${row[0].call ?? ''}`,
        ...shapeOf(row[0]),
        ...moves(row),
      ]),
      ...(rest.length > 0 ? [[`${rest.length} lighter passes`, '', '', '', '', ...moves(rest)]] : []),
    ],
    foot: [folded, names.note],
  });
}

/** Those that the headline does not give. */
export function noteTable({ notes = [], frameNotes = [] }: Audit): Table {
  return {
    title: 'Notes on the capture',
    rows: notes.filter((note) => !frameNotes.includes(note)).map((note) => [note]),
  };
}

export function auditBlocks(audit: Audit, options: ReportOptions = {}): Block[] {
  const names = auditNames(audit);
  return [
    auditHeadline(audit, names, options),
    ...problemTables(audit.problems),
    ...problemTables(audit.suspicions, 'Suspected'),
    ...auditBaselineBlocks(audit),
    ...findingBlocks(auditFindings(audit, names)),
    passTable(audit, names),
    noteTable(audit),
  ];
}
