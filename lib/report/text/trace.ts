// A trace in words: the verdict, what is wrong, the frame, and better sizes.
import { formatMs, formatSize, plural } from '../../base/words.js';
import { sameSize } from '../../model/description/tile.js';
import { adviceOn, likenessOf } from '../../trace/findings/advice.js';
import type { TraceFinding } from '../../trace/findings/finding.js';
import { stageCost } from '../../trace/surfaces/measurements.js';
import type { Surface, Trace } from '../../trace/trace.js';
import { traceBaselineBlocks } from './baseline.js';
import { type Block, describeGrid, describeSuggestion, labelled, SUGGESTION_KINDS, type Table } from './blocks.js';
import { type ArrangedFindings, arrangeFindings, findingBlocks } from './findings.js';
import { traceNotes } from './trace-notes.js';
import {
  describeBins,
  describeLrz,
  describeSurface,
  describeTarget,
  describeTime,
  driverBlocks,
  frameTable,
  occasionalTable,
  passName,
} from './trace-passes.js';
import { traceHeadline } from './trace-verdict.js';

export function traceFindings(trace: Trace): ArrangedFindings<TraceFinding> {
  const where = ({ surface }: TraceFinding): string => passName(trace, surface);
  const target = ({ surface }: TraceFinding): string => describeTarget(trace.surfaces[surface] as Surface);
  const named = trace.findings.map((finding) => ({
    ...finding,
    advice: adviceOn(finding, trace, passName(trace, finding.surface, 'each of passes')),
  }));
  return arrangeFindings(named, {
    amount: ({ ms }) => ms,
    format: formatMs,
    whole: trace.busyMs,
    header: ['Pass', 'Size'],
    cells: (finding) => [where(finding), target(finding)],
    where: (finding) =>
      `${finding.kind === 'heavy-copies' ? 'the work around ' : ''}${where(finding)} (${target(finding)})`,
    likeness: (finding) => likenessOf(finding, trace),
  });
}

export function noFindings({ findings, frame }: Trace): string | false {
  const isWhole = frame.every(({ missing }) => missing.length === 0);
  return (
    findings.length === 0 &&
    (isWhole ? 'No findings: the trace shows no wasted work.' : 'No findings in the columns that are there.')
  );
}

function describeExplanation({ explainedBy: [first] }: Surface): string | undefined {
  if (!first) return undefined;
  const { device, views, foveated, hiddenColorBits } = first;
  const hidden = hiddenColorBits
    ? `, and a second colour attachment of ${hiddenColorBits} bits, which the profiler does not print`
    : '';
  return `${device} with ${plural(views, 'view')}${foveated ? ', foveated' : ''}${hidden}`;
}

/** A surface's tiles, what explains them, and better sizes. */
function tileRows(surface: Surface): string[][] {
  const { tileSize, grid, assumed, suggestions, reason } = surface;
  return [
    ...(tileSize && grid ? [['Tiles', describeGrid(tileSize, grid)]] : []),
    assumed ? ['Explained by', `${describeExplanation(surface)}`] : ['No advice', `${reason}`],
    ...suggestions.map((suggestion) => [
      SUGGESTION_KINDS[suggestion.kind],
      `${describeSuggestion(surface, suggestion)} (${suggestion.source === 'model' ? 'modelled' : 'recorded'})`,
    ]),
  ];
}

/** For each size of eye buffer, the pass to take a new size from: the slowest, or the start of a split one. */
export function eyePasses({ frame, findings }: Trace): Trace['frame'] {
  const resumes = (pass: Trace['frame'][number]): number =>
    Number(findings.some(({ kind, surface }) => kind === 'split-pass' && surface === pass.surface));
  return frame
    .filter(({ eyeBuffer, tileSize }) => eyeBuffer && tileSize)
    .sort((a, b) => resumes(a) - resumes(b) || b.medianAppMs - a.medianAppMs)
    .filter((pass, index, all) => all.findIndex((other) => sameSize(other, pass)) === index);
}

export function sizeTable(trace: Trace, pass: Trace['frame'][number]): Table {
  return { title: `The eye buffer of ${passName(trace, pass.surface)}, ${formatSize(pass)}`, rows: tileRows(pass) };
}

/** All that is known of one surface. */
export function surfaceTable(surface: Surface): Table {
  const { medianMs, medianAppMs, executions, stages, missing, untiledReason } = surface;
  const preempted = medianAppMs < medianMs ? `; ${formatMs(medianMs)} with the compositor's preemption` : '';
  return {
    title: `${formatSize(surface)}, ${describeSurface(surface)}`,
    rows: [
      [
        'Time',
        missing.includes('time')
          ? `not in the trace, which has ${plural(executions, 'execution')}`
          : `${describeTime(surface)}, the median of ${plural(executions, 'execution')}${preempted}`,
      ],
      ['Bins rendered', describeBins(surface)],
      ...(untiledReason ? [['Not tiled', untiledReason]] : []),
      ...labelled('LRZ', [describeLrz(surface)]),
      ...Object.keys(missing.includes('time') ? {} : stages).map((name) => [
        name,
        formatMs(stageCost(surface, [name])),
      ]),
      ...tileRows(surface),
    ],
  };
}

export function problemBlocks({ problems, problemCount }: Trace): Block[] {
  const more = problemCount - problems.length;
  return [
    { title: 'Lines that could not be read', rows: problems.map(({ line, message }) => [`Line ${line}`, message]) },
    more > 0 && `And ${more} more.`,
  ];
}

export function traceBlocks(trace: Trace): Block[] {
  return [
    traceHeadline(trace),
    ...traceBaselineBlocks(trace),
    ...findingBlocks(traceFindings(trace)),
    noFindings(trace),
    ...driverBlocks(trace),
    frameTable(trace),
    occasionalTable(trace),
    ...traceNotes(trace),
    ...eyePasses(trace).map((pass) => sizeTable(trace, pass)),
    ...problemBlocks(trace),
  ];
}
