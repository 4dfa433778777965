// A plan in words: the saving and its price, and then the tables.
import { formatBytes, listed, plural } from '../../base/words.js';
import { PROFILES } from '../../model/profiles/built-in.js';
import { describeCaution } from '../../plan/cautions.js';
import type { Plan } from '../../plan/plan.js';
import { type Block, describeSource, type Headline, labelled, type Table, tileSources } from './blocks.js';
import type { ShortNames } from './names.js';
import { changeTable, describeAssumptions, mergeTable } from './plan-changes.js';
import { leftOutTable } from './plan-left-out.js';
import { passTable, placedResources, placedTable, planNames } from './plan-tables.js';
import { misuseBlocks } from './problems.js';
import { describeSaving, type ReportOptions } from './saving.js';

/** Where the sizes of the placed resources come from. Absent where nothing is placed. */
export function describeSizes(plan: Plan): string | undefined {
  const sources = new Set(placedResources(plan).map(({ sizeSource }) => sizeSource));
  if (sources.size === 0) return undefined;
  if (plan.estimated)
    return `${sources.size > 1 ? 'partly ' : ''}estimated, so the offsets may differ on the device; --adb asks its driver`;
  return listed(
    [...sources].map((source) =>
      source === 'frame' ? `from the frame's "tileBytes"` : describeSource(source, plan.profile),
    ),
  );
}

function describePrice({ tileGrowth, passes }: Plan): string {
  const worst = tileGrowth && passes[tileGrowth.pass];
  if (!worst) return 'no pass takes more tiles';
  const others = passes.filter((pass) => pass.tileCount > pass.tileCountWithoutReserve).length - 1;
  const rest = others > 0 ? `, and ${plural(others, 'other pass takes', 'other passes take')} more too` : '';
  return `${worst.name} takes ${worst.tileCount} tiles in place of ${worst.tileCountWithoutReserve}${rest}`;
}

function describeHeap({ heap, profile, allocations }: Plan): string {
  const used = Math.max(0, ...allocations.map(({ size }) => size));
  const origin = heap.source === 'driver' ? 'from the driver' : `from the ${profile} profile`;
  return `${formatBytes(heap.size)}, ${origin}${used > 0 ? `; the plan binds up to ${formatBytes(used)}` : ''}`;
}

export function planHeadline(plan: Plan & { frameBytes?: number }, options: ReportOptions = {}): Headline {
  const { savedBytes, frameBytes = 0, optimal, upperBound, heap, profile, passes, allocations, reason } = plan;
  const tiles = labelled('Tiles', tileSources(passes, profile));
  if (!heap.onDevice) {
    const withHeap = listed(
      PROFILES.filter((other) => other.heap).map(({ name }) => name),
      'or',
    );
    const rows = [['To see a plan', `choose a device that has one: --device ${withHeap}`], ...tiles];
    return { figure: 'No tile heap', words: `on ${profile}, so nothing can be kept in tile memory.`, rows };
  }
  const [saves, already] = [savedBytes > 0, plan.alreadySavedBytes ?? 0];
  return {
    figure: `Saves ${saves ? formatBytes(savedBytes) : 'nothing'}${already > 0 ? ' more' : ''}`,
    words: saves ? 'of memory traffic a frame.' : 'in this frame.',
    tone: saves ? 'good' : undefined,
    rows: [
      ...labelled('Why', [reason]),
      ...labelled('Saving', [saves && describeSaving(savedBytes, frameBytes, profile, options)]),
      ...labelled('Already', [
        saves && already > 0 && `the app saves ${formatBytes(already)} with what it has in tile memory`,
      ]),
      ...labelled('Price', [allocations.length > 0 && describePrice(plan)]),
      ...labelled('Search', [
        optimal
          ? saves && 'proved optimal: no other placement saves more'
          : `not proved optimal; no placement saves more than ${formatBytes(upperBound)}`,
      ]),
      ...labelled('Heap', [describeHeap(plan), heap.note, ...describeAssumptions(plan)]),
      ...labelled('Sizes', [describeSizes(plan)]),
      ...tiles,
    ],
  };
}

export function warningTable({ cautions }: Plan, names: ShortNames): Table {
  return {
    title: 'Check before you use the plan',
    rows: cautions.map((caution) => [describeCaution(caution, names.quoted)]),
  };
}

/** All but the headline. */
export function planDetails(plan: Plan): Block[] {
  const names = planNames(plan);
  return [
    warningTable(plan, names),
    placedTable(plan, names),
    changeTable(plan, names),
    mergeTable(plan, names),
    leftOutTable(plan, names),
    passTable(plan, names),
    names.note,
  ];
}

export function planBlocks(plan: Plan, options: ReportOptions = {}): Block[] {
  return [...misuseBlocks(plan), planHeadline(plan, options), ...planDetails(plan)];
}
