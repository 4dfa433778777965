// What an engine must change to follow a plan, and what more it could gain.
import { abridged, formatBytes, listed, plural } from '../../base/words.js';
import { describeFrames } from '../../frame/which-frames.js';
import type { Plan } from '../../plan/plan.js';
import type { Table } from './blocks.js';
import { heaviest, MAX_ROWS } from './folding.js';
import type { ShortNames } from './names.js';
import { type Placed, placedResources } from './plan-tables.js';

const MOST_NAMED = 4;
const SHARING =
  ' Some take turns in one range, where even a layout transition writes. Take each from UNDEFINED just before its first pass, in a barrier that waits for all passes before, and make no transition after its last.';

function shareRanges(placed: Placed[]): boolean {
  const inOrder = [...placed].sort((a, b) => a.offset - b.offset);
  return inOrder.some(({ offset, size }, index) => offset + size > (inOrder[index + 1]?.offset ?? Infinity));
}

/** Only a captured resource has a handle, or bits that are known to be in the way. */
export function changeTable(plan: Plan, names: ShortNames, most: number = MAX_ROWS): Table | undefined {
  const toChange = placedResources(plan).filter(
    ({ handle, remove, inTileMemory }) => !inTileMemory && (handle !== undefined || remove),
  );
  if (toChange.length === 0) return undefined;
  const [shown, rest] = heaviest(toChange, most, ({ traffic }) => traffic);
  return {
    title: 'What to change in the engine',
    lead:
      'Add the usage TILE_MEMORY_BIT_QCOM to each of these, and remove the bits that no captured call needs.' +
      (shareRanges(placedResources(plan)) ? SHARING : ''),
    header: ['Resource', 'Handle', 'Remove'],
    rows: shown.map(({ name, handle = '-', remove = [] }) => [names.of(name), `${handle}`, remove.join(', ') || '-']),
    foot: rest.length > 0 && `And ${rest.length} more, which --html and --json list.`,
  };
}

export function mergeTable({ ifMerged, savedBytes }: Plan, names: ShortNames): Table | undefined {
  if (!ifMerged) return undefined;
  const gain = `${formatBytes(ifMerged.savedBytes - savedBytes)}${savedBytes > 0 ? ' more' : ''}`;
  const resources = abridged(ifMerged.resources.map(names.quoted), MOST_NAMED);
  const [merges, rest] = heaviest(ifMerged.merges, MAX_ROWS, ({ frames }) => frames?.count ?? Number.MAX_SAFE_INTEGER);
  return {
    title: `Merging submits would save ${gain} a frame`,
    lead: `Only the ends of batches keep ${resources} out of tile memory. Submit each of these runs of passes as one VkSubmitInfo, if they are on one queue and nothing waits for the earlier batches.`,
    rows: merges.map(({ from, to, batches, frames }) => [
      `${names.of(from)} to ${names.of(to)}`,
      `now ${plural(batches, 'batch', 'batches')}${frames ? `, in ${describeFrames(frames)}` : ''}`,
    ]),
    foot: rest.length > 0 && `And ${rest.length} more, which --json lists.`,
  };
}

/** The properties that the user asked to plan with. */
export function describeGranted({ heap }: Plan): string | undefined {
  const granted = heap.assumed?.filter((property) => heap[property]) ?? [];
  if (granted.length === 0) return undefined;
  return `The heap is assumed to have ${listed(granted)}. Check that on the device before you use the plan.`;
}

/** A line for those, and one for the properties that the heap is assumed to lack. */
export function describeAssumptions(plan: Plan): (string | false | undefined)[] {
  const { heap } = plan;
  const lacked = heap.assumed?.filter((property) => !heap[property]) ?? [];
  return [
    describeGranted(plan),
    lacked.length > 0 &&
      `It is only assumed to lack ${listed(lacked)}. --assume ${lacked.join()} plans with ${lacked.length > 1 ? 'them' : 'it'}.`,
  ];
}
