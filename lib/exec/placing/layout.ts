// Plans a saved run for one device's heap, with that device's own sizes.
import { gcd } from '../../base/numbers.js';
import { sentence } from '../../base/words.js';
import type { UsedResource } from '../../frame/graph.js';
import { profileDevice, type TileDevice } from '../../model/profiles/device.js';
import { asScoped } from '../../plan/batches.js';
import { candidatesOf } from '../../plan/candidates.js';
import { type LeftOutResource, type PlacedResource, planGraph } from '../../plan/plan.js';
import { solve } from '../../solver/solve.js';
import type { Verdict } from '../answers/requirements.js';
import type { SavedImage, SavedRun } from './saved-run.js';

const APART_TIME_LIMIT_MS = 500;
const NO_OWN_RANGE =
  "The plan has it share a range, which on a driver's heap takes barriers that only the engine can place.";

export interface Wanted extends SavedImage {
  resource: UsedResource;
}

export interface Spot extends Wanted {
  offset: number;
  size: number;
  traffic: number;
}

export interface Layout {
  /** Of the one allocation, which holds all. */
  bytes: number;
  /** By their keys. */
  spots: Map<string, Spot>;
  /** Those that `tilekit plan` would take, and that this device has no place for. */
  leftOut: [Wanted, reason: string][];
  /** Why it places nothing. */
  reason: string | undefined;
  /** The passes for which the plan itself binds less than the one allocation. */
  overbound: number;
  /** Some image is kept out by the end of a batch. */
  wantsMerges: boolean;
}

/** That of the device which answers, whose profile may say otherwise. */
export interface Heap {
  size: number;
  queueSubmitBoundary: boolean;
}

function withHeap({ profile }: TileDevice, heap: Heap, alignment: number): TileDevice {
  return profileDevice({ ...profile, heap: { ...heap, alignment, tileBufferTransfers: false } });
}

/** The images that would save traffic, if they fitted. */
export function wantedImages({ graph, images }: SavedRun, device: TileDevice, queueSubmitBoundary: boolean): Wanted[] {
  for (const resource of graph.resources) resource.tileBytes = images.has(resource) ? 1 : 0;
  const lenient = withHeap(device, { size: 1, queueSubmitBoundary }, 1);
  return candidatesOf(asScoped(graph, lenient), lenient, false).flatMap(({ resource, obstacle }) =>
    obstacle ? [] : { ...(images.get(resource) as SavedImage), resource },
  );
}

/** Offsets by position, for those that save the most with a range of its own for each. */
function offsetsApart(spots: Spot[], alignment: number, room: number): Map<number, number> {
  const blocks = spots.map(({ size, traffic }) => ({ touches: [0], size, alignment, weight: traffic }));
  return solve(blocks, [room], performance.now() + APART_TIME_LIMIT_MS).offsets;
}

/**
 * With `apart`, no two images share a range, as a driver's heap demands. The program changes an image's layout when it
 * likes, which may write to its bytes, and does not take it from `UNDEFINED` again after another has had them.
 */
export function layOut(
  { graph }: SavedRun,
  verdicts: Map<Wanted, Verdict>,
  heap: Heap,
  device: TileDevice,
  apart: boolean,
): Layout {
  let alignment = 1;
  for (const [{ resource }, verdict] of verdicts) {
    resource.tileBytes = verdict.size;
    if (verdict.size > 0) alignment *= (verdict.alignment || 1) / gcd(alignment, verdict.alignment || 1);
  }
  const plan = planGraph(graph, withHeap(device, heap, alignment), {});
  const placed: Spot[] = [];
  const leftOut: Layout['leftOut'] = [];
  const ineligible: string[] = [];
  for (const [wanted, { size, reason }] of verdicts) {
    const entry = plan.resources[wanted.resource.name] as PlacedResource | LeftOutResource;
    if ('offset' in entry) placed.push({ ...wanted, offset: entry.offset, size, traffic: entry.traffic });
    else if (size > 0) leftOut.push([wanted, entry.reason]);
    else if (device.tileMemoryRequirements(wanted.resource.description).size > 0)
      leftOut.push([wanted, sentence(`its size in tile memory is 0: ${reason}`)]);
    else ineligible.push(`${JSON.stringify(wanted.resource.name)} is not eligible: ${reason}.`);
  }
  const offsets = apart ? offsetsApart(placed, alignment, heap.size) : undefined;
  const spots = placed.flatMap((spot, at) => {
    const offset = offsets ? offsets.get(at) : spot.offset;
    if (offset === undefined) leftOut.push([spot, NO_OWN_RANGE]);
    return offset === undefined ? [] : { ...spot, offset };
  });
  const bytes = Math.max(0, ...spots.map(({ offset, size }) => offset + size));
  return {
    bytes,
    spots: new Map(spots.map((spot) => [spot.key, spot])),
    leftOut,
    reason: verdicts.size > 0 ? ineligible[0] : plan.reason,
    overbound: plan.passes.filter(({ description, reserve }) => description && reserve < bytes).length,
    wantsMerges: Object.values(plan.resources).some(
      (entry) => 'obstacle' in entry && entry.obstacle.kind === 'batches',
    ),
  };
}
