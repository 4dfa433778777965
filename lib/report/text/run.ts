import { abridged, formatPercent, plural } from '../../base/words.js';
import type { RunResult, TimeComparison, Timing } from '../../plan/run-result.js';
import { type Block, type Headline, labelled, type Table } from './blocks.js';
import { heaviest, MAX_ROWS } from './folding.js';
import { planDetails, planHeadline } from './plan.js';
import { planNames } from './plan-tables.js';
import { misuseBlocks } from './problems.js';
import type { ReportOptions } from './saving.js';

const because = (word: string, reason: string | undefined): string => (reason ? `${word}: ${reason}` : word);
const withSpread = (median: number, spread: number): string => `${median.toFixed(3)} ±${spread.toFixed(3)} ms`;

const MAX_OUTPUTS = 4;

function describeDifference({
  ordinaryMs,
  differenceMs,
  withinNoise,
}: TimeComparison): [amount: string, meaning: string] {
  const amount = `${differenceMs < 0 ? '-' : '+'}${Math.abs(differenceMs).toFixed(3)} ms`;
  if (withinNoise) return [amount, 'within the noise'];
  const share = ordinaryMs > 0 ? `${formatPercent(Math.abs(differenceMs) / ordinaryMs)} ` : '';
  return [amount, `${share}${differenceMs < 0 ? 'faster' : 'slower'}`];
}

/** Of more than `most` passes it keeps those that changed beyond the noise, and then the slowest. */
export function timeTable(result: RunResult, most: number = MAX_ROWS): Table {
  const { repeat = 0, passes = [], ...frame } = result.timing ?? {};
  const names = planNames(result);
  const [kept, rest] = heaviest(
    passes,
    most,
    ({ withinNoise, ordinaryMs }) => (withinNoise ? 0 : 2 ** 20) + ordinaryMs,
  );
  const whole = 'ordinaryMs' in frame ? [{ ...(frame as TimeComparison), name: 'Whole frame' }] : [];
  return {
    title: `GPU time: the median and spread of ${plural(repeat, 'run')} each way`,
    header: ['Pass', 'In ordinary memory', 'As planned', 'Difference', 'Verdict'],
    rows: [...kept, ...whole].map((row) => [
      names.of(row.name),
      withSpread(row.ordinaryMs, row.ordinarySpreadMs),
      withSpread(row.plannedMs, row.plannedSpreadMs),
      ...describeDifference(row),
    ]),
    foot: rest.length > 0 && `${rest.length} other passes are left out of this table.`,
  };
}

function timingRows(timing: Timing): string[][] {
  const { ordinaryMs, plannedMs, baseline, note } = timing;
  return labelled('GPU time', [
    ordinaryMs !== undefined &&
      `${ordinaryMs.toFixed(3)} ms in ordinary memory, ${plannedMs?.toFixed(3)} ms as planned: ${describeDifference(timing as TimeComparison).join(', ')}`,
    baseline?.secondDevice && 'The runs in ordinary memory used a second VkDevice, without the tileMemoryHeap feature.',
    note,
  ]);
}

function verdict({
  executed,
  verified,
  outputs,
  allocations,
  caveat,
}: RunResult & { caveat?: string }): Omit<Headline, 'rows'> {
  if (!executed) return { figure: 'Not run', words: 'on a GPU: the frame did not execute.', tone: 'bad' };
  if (!verified)
    return { figure: 'NOT verified', words: 'to give the same pixels as in ordinary memory.', tone: 'bad' };
  const names = `${abridged(
    outputs.map(({ name }) => name),
    MAX_OUTPUTS,
  )} ${outputs.length === 1 ? 'is' : 'are'}`;
  const idle = allocations.length > 0 ? '' : ', though the plan puts nothing in tile memory';
  const words = `${names} the same in ordinary memory and as planned${idle}.`;
  if (caveat) return { figure: 'Verified in part', words: `(see below): ${words}` };
  return { figure: 'Verified', words: `bit for bit: ${words}`, tone: 'good' };
}

export function runHeadline(result: RunResult & { caveat?: string }): Headline {
  const { gpu, tileMemory, hint, executed, problem, caveat, notes = [], timing, allocations } = result;
  const memory = allocations.length > 0 ? because(tileMemory.source, tileMemory.reason) : 'not used';
  return {
    ...verdict(result),
    rows: [
      ...labelled('Why', [problem, caveat]),
      ...labelled('Executed', [executed && `on ${gpu}`]),
      ...labelled('Tile memory', [executed && memory]),
      ['OpenXR hint', because(hint.status, hint.reason)],
      ...(timing ? timingRows(timing) : []),
      ...labelled('Notes', notes),
    ],
  };
}

/** What came of the run, the plan's saving, the times where they were taken, and the plan's tables. */
export function runBlocks(result: RunResult, options: ReportOptions = {}): Block[] {
  return [
    ...misuseBlocks(result),
    runHeadline(result),
    planHeadline(result, options),
    timeTable(result),
    ...planDetails(result),
  ];
}
