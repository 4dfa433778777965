import { formatBytes, formatSize, plural } from '../base/words.js';
import type { PlacedResource, Plan, PlannedPass } from '../frame/plan.js';
import type { RunResult, Timing } from '../frame/result.js';
import { type Block, describeSource } from './blocks.js';

export function placedResources({ resources }: Plan): [string, PlacedResource][] {
  return Object.entries(resources).filter((entry): entry is [string, PlacedResource] => 'offset' in entry[1]);
}

function passRow(
  { name, main, allocation, tiles, tileCount, tileCountWithoutReserve }: PlannedPass,
  { allocations }: Plan,
): string[] {
  const binds = allocation === null ? 'nothing' : `#${allocation}, ${formatBytes(allocations[allocation]?.size ?? 0)}`;
  const counts = tiles[0]
    ? [`${tileCount} of ${formatSize(tiles[0].tileSize)}`, `${tileCountWithoutReserve}`]
    : ['compute', ''];
  return [`${name}${main ? ' (main)' : ''}`, binds, ...counts];
}

function summary(plan: Plan): string[][] {
  const { heap, profile, savedBytes, optimal, upperBound } = plan;
  const sources = new Set(
    plan.passes.flatMap(({ tiles }) => tiles.map(({ source }) => describeSource(source, profile))),
  );
  const proof = optimal
    ? 'proved optimal'
    : `the time limit came first, and no plan saves more than ${formatBytes(upperBound)}`;
  return [
    ['Saves', `${formatBytes(savedBytes)} of memory traffic a frame; ${proof}`],
    [
      'Heap',
      heap.onDevice
        ? `${formatBytes(heap.size)}, ${heap.source === 'driver' ? 'from the driver' : `from the ${profile} profile`}`
        : 'none',
    ],
    ...[...sources].map((source) => ['Tiles', source]),
  ];
}

export function planBlocks(plan: Plan): Block[] {
  const passName = (index: number): string => plan.passes[index]?.name ?? '';
  return [
    { title: 'Plan', rows: summary(plan) },
    plan.reason,
    plan.heap.note,
    ...new Set(plan.passes.flatMap(({ tiles }) => tiles.map(({ reason }) => reason))),
    {
      title: 'In tile memory',
      header: ['Resource', 'Allocation', 'Offset', 'Size', 'Saves', 'Lives'],
      rows: placedResources(plan).map(([name, { allocation, offset, size, traffic, lifetime }]) => [
        name,
        `#${allocation}`,
        `${offset}`,
        formatBytes(size),
        formatBytes(traffic),
        lifetime.map(passName).join(' to '),
      ]),
    },
    {
      title: 'In ordinary memory',
      rows: Object.entries(plan.resources).flatMap(([name, resource]) =>
        'reason' in resource ? [[name, resource.reason]] : [],
      ),
    },
    {
      title: 'Passes',
      header: ['Pass', 'Binds', 'Tiles', 'Without the reserve'],
      rows: plan.passes.map((pass) => passRow(pass, plan)),
    },
  ];
}

function timingRows({ repeat, ordinaryMs, plannedMs, note }: Timing): string[][] {
  const times =
    ordinaryMs === undefined
      ? []
      : [
          `${ordinaryMs.toFixed(3)} ms in ordinary memory, ${plannedMs?.toFixed(3)} ms as planned (median of ${plural(repeat, 'run')} each)`,
        ];
  return [...times, ...(note ? [note] : [])].map((line, index) => [index === 0 ? 'GPU time' : '', line]);
}

export function runBlocks(result: RunResult): Block[] {
  const { gpu, tileMemory, hint, executed, verified, outputs, problem, timing } = result;
  const because = (word: string, reason: string | undefined): string => (reason ? `${word}: ${reason}` : word);
  const matched = `yes: ${outputs.map(({ name }) => name).join(', ')} ${outputs.length === 1 ? 'is' : 'are'} the same, bit for bit, in ordinary memory and as planned${result.allocations.length > 0 ? '' : ', though the plan puts nothing in tile memory'}`;
  const rows = executed
    ? [
        ['Executed', `on ${gpu}`],
        ['Tile memory', result.allocations.length > 0 ? because(tileMemory.source, tileMemory.reason) : 'not used'],
      ]
    : [['Executed', `no, the frame did not execute. ${problem}`]];
  const verdict = executed ? [['Verified', verified ? matched : because('NO', problem)]] : [];
  return [
    ...planBlocks(result),
    {
      title: 'Run',
      rows: [...rows, ['Hint', because(hint.status, hint.reason)], ...(timing ? timingRows(timing) : []), ...verdict],
    },
  ];
}
