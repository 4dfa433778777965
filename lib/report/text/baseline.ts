// What got better, worse, came and went since a baseline, for a trace and for an audit alike.

import type { Audit } from '../../audit/audit.js';
import { groupsOf } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { abridged, formatBytes, formatMs, formatPercent, formatSize, listed, plural } from '../../base/words.js';
import type { ComparedAudit } from '../../baseline/audits.js';
import type { Comparison, PassChange } from '../../baseline/compare.js';
import { ASSUMED_SPREAD, type ComparedTrace } from '../../baseline/traces.js';
import { FINDING_TITLES, type FindingKind } from '../../findings/kinds.js';
import { movedBy } from '../../frame/traffic/traffic.js';
import { sameAttachments } from '../../trace/surfaces/shape.js';
import type { Trace } from '../../trace/trace.js';
import { type Block, labelled, withoutEmptyColumns } from './blocks.js';
import { heaviest } from './folding.js';
import { shortNames } from './names.js';
import { describeSurface, passName } from './trace-passes.js';
import { describeImpossible } from './trace-verdict.js';

const MAX_ROWS = 20;
const MOST_NAMED = 4;

/** One of the two frames, as the comparison shows it. */
interface Side {
  total: number;
  passes: { name: string; cost: number; traits: string[] }[];
  findings: { kind: FindingKind; where: string }[];
}

interface Terms {
  format(amount: number): string;
  /** Such as `faster`, for a frame that is better and for one that is worse. */
  words: Record<'better' | 'worse', string>;
  /** What to say where the whole is no better and no worse. */
  same: string;
  /** More rows of evidence. */
  rows: string[][];
}

const signed = (change: number, format: Terms['format']): string =>
  change === 0 ? '-' : `${change < 0 ? '−' : '+'}${format(Math.abs(change))}`;

function findingLines({ findings }: Side, indices: readonly number[]): string[] {
  const some = indices.flatMap((index) => findings[index] ?? []);
  return groupsOf(some, ({ kind }) => kind).map(
    (like) =>
      `${FINDING_TITLES[like[0].kind]}, in ${abridged([...new Set(like.map(({ where }) => where))], MOST_NAMED)}`,
  );
}

function comparisonBlocks(now: Side, then: Side, comparison: Comparison, terms: Terms): Block[] {
  const { outcome, passes, findings } = comparison;
  const { format } = terms;
  const change = now.total - then.total;
  const share = then.total > 0 ? ` (${formatPercent(Math.abs(change) / then.total)})` : '';
  const counts = groupsOf(passes, (pass) => pass.outcome).map(
    (like) => `${like.length} ${like[0].outcome === 'same' ? (outcome ? 'unchanged' : 'in both') : like[0].outcome}`,
  );
  const sides = ({ position, baselinePosition }: PassChange): (Side['passes'][number] | undefined)[] => [
    now.passes[position ?? -1],
    then.passes[baselinePosition ?? -1],
  ];
  const differences = (pass: PassChange): string => {
    const [ours, theirs] = sides(pass);
    return theirs?.traits.flatMap((trait, at) => (ours && ours.traits[at] !== trait ? [trait] : [])).join(', ') ?? '';
  };
  const changed = passes.filter((pass) => pass.outcome !== 'same' || differences(pass));
  const [kept, rest] = heaviest(changed, MAX_ROWS, (pass) => Math.abs(pass.change));
  const row = (pass: PassChange): string[] => {
    const [ours, theirs] = sides(pass);
    const costs = [theirs, ours].map((side) => (side && outcome ? format(side.cost) : '-'));
    return [
      pass.outcome,
      ours?.name ?? `${theirs?.name} of the baseline`,
      ...costs,
      signed(pass.change, format),
      differences(pass),
    ];
  };
  const verdict =
    outcome === 'better' || outcome === 'worse'
      ? `${format(Math.abs(change))} ${terms.words[outcome]}${share}, ${format(now.total)} against ${format(then.total)}`
      : terms.same;
  return [
    {
      title: `Against the baseline: ${verdict}`,
      rows: [
        ['Passes', listed(counts)],
        ...terms.rows,
        ...labelled('Findings that went', findingLines(then, findings.went)),
        ...labelled('Findings that came', findingLines(now, findings.came)),
      ],
    },
    withoutEmptyColumns({
      title: '',
      header: ['Outcome', 'Pass', 'Before', 'Now', 'Change', 'It was'],
      rows: kept.map(row),
      foot:
        rest.length > 0 &&
        `And ${plural(rest.length, 'smaller change')}, ${signed(sum(rest.map((pass) => pass.change)), format)} in all, which --json lists.`,
    }),
  ];
}

function traceSide(trace: Trace): Side {
  return {
    total: trace.busyMs,
    passes: trace.frame.map((pass, index) => ({
      name: `pass ${index + 1} (${formatSize(pass)})`,
      cost: pass.medianAppMs,
      traits: [
        formatSize(pass),
        describeSurface(pass),
        pass.tileSize ? 'tiled' : 'not tiled',
        pass.foveated ? 'foveated' : 'not foveated',
      ],
    })),
    findings: trace.findings.map(({ kind, surface }) => ({ kind, where: passName(trace, surface) })),
  };
}

/** A pass that is no longer split does the work of all its parts, and must not be held against the first alone. */
function joinedLines({ frame, baseline, comparison }: ComparedTrace): string[] {
  const splits = new Set(baseline.findings.flatMap(({ kind, surface }) => (kind === 'split-pass' ? [surface] : [])));
  const resumed = comparison.passes
    .flatMap(({ outcome, baselinePosition }) => (outcome === 'went' && baseline.frame[baselinePosition ?? -1]) || [])
    .filter(({ surface }) => splits.has(surface));
  return comparison.passes.flatMap(({ outcome, position, baselinePosition }) => {
    const [now, first] = [frame[position ?? -1], baseline.frame[baselinePosition ?? -1]];
    const rest = resumed.filter((part) => first && sameAttachments(part, first));
    if (outcome !== 'worse' || !now || !first || rest.length === 0) return [];
    const like = frame.filter((pass) => sameAttachments(pass, now)).length;
    const before = first.medianAppMs + sum(rest.map(({ medianAppMs }) => medianAppMs)) / like;
    return `Pass ${(position ?? 0) + 1} is no longer split: it takes ${formatMs(now.medianAppMs)}, where its parts took ${formatMs(before)}.`;
  });
}

/** Nothing for a trace that has no baseline. */
export function traceBaselineBlocks(trace: Trace | ComparedTrace): Block[] {
  if (!('comparison' in trace)) return [];
  const { baseline, change, comparison } = trace;
  const parts = Object.entries({
    passes: change.frameMs,
    compute: change.computeMs,
    copies: change.transferMs,
    compositor: change.preemptMs,
  }).filter(([, ms]) => ms !== 0);
  const isMeasured = trace.spreadMs !== null && baseline.spreadMs !== null;
  const spread = `${formatMs(comparison.noise)} between frames${isMeasured ? '' : `, taking ${100 * ASSUMED_SPREAD}% for a trace of one frame`}`;
  const [[damaged], impossible] = [baseline.problems, describeImpossible(baseline)];
  const cautions = [
    damaged &&
      `The baseline has ${plural(baseline.problemCount, 'damaged line')}. Line ${damaged.line}: ${damaged.message}`,
    impossible && `In the baseline, ${impossible}.`,
    baseline.stretchCount > 1 &&
      `Of the baseline's ${baseline.stretchCount} stretches this is number ${baseline.stretch}, of ${plural(baseline.frameCount, 'frame')}.`,
    trace.device !== baseline.device &&
      trace.device &&
      baseline.device &&
      `The baseline is of ${baseline.device}, and this trace of ${trace.device}.`,
    trace.mayBeOneEye !== baseline.mayBeOneEye &&
      `A frame of ${trace.mayBeOneEye ? 'this trace' : 'the baseline'} may be one eye of two, and then its times must be doubled to compare.`,
  ];
  return comparisonBlocks(traceSide(trace), traceSide(baseline), comparison, {
    format: formatMs,
    words: { better: 'faster', worse: 'slower' },
    same: comparison.outcome
      ? `no change beyond the spread between frames, ${formatMs(trace.busyMs)} against ${formatMs(baseline.busyMs)}`
      : 'no times to compare',
    rows: [
      ...labelled(
        'Time',
        [
          comparison.outcome &&
            parts.length > 1 &&
            parts.map(([part, ms]) => `${part} ${signed(ms, formatMs)}`).join(', '),
        ].map((text) => text ?? false),
      ),
      ...labelled('Frame to frame', [
        trace.intervalMs && baseline.intervalMs
          ? `${formatMs(trace.intervalMs)} against ${formatMs(baseline.intervalMs)}`
          : false,
      ]),
      ...labelled('Joined', joinedLines(trace)),
      ...labelled('Spread', [comparison.outcome !== null && spread]),
      ...labelled(
        'Take care',
        cautions.map((text) => text ?? false),
      ),
    ],
  });
}

function auditSide(audit: Audit, nameOf: (name: string) => string): Side {
  return {
    total: audit.movedBytes,
    passes: audit.passes.map((pass) => ({ name: nameOf(pass.name), cost: movedBy(pass), traits: [formatSize(pass)] })),
    findings: audit.findings.map(({ kind, pass }) => ({ kind, where: nameOf(pass) })),
  };
}

/** Nothing for an audit that has no baseline. */
export function auditBaselineBlocks(audit: Audit | ComparedAudit): Block[] {
  if (!('comparison' in audit)) return [];
  const { baseline, comparison } = audit;
  const names = shortNames([...audit.passes, ...baseline.passes].map(({ name }) => name));
  const nameOf = (name: string): string => names.of(name);
  return comparisonBlocks(auditSide(audit, nameOf), auditSide(baseline, nameOf), comparison, {
    format: formatBytes,
    words: { better: 'less traffic', worse: 'more traffic' },
    same: `the same traffic, ${formatBytes(audit.movedBytes)}`,
    rows: [
      ['Needless', `${formatBytes(audit.needlessBytes)} for certain, against ${formatBytes(baseline.needlessBytes)}`],
    ],
  });
}
