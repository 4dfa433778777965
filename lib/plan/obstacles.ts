// What keeps a resource out of tile memory.
import { groupsOf } from '../base/groups.js';
import { show } from '../base/validate.js';
import { formatBytes, listed } from '../base/words.js';
import { describeFrames, type WhichFrames } from '../frame/which-frames.js';
import type { HeapProperty } from '../model/rules/heap.js';

/** The obstacles that have no subjects, each as a clause. */
const CLAUSES = {
  unused: 'no pass uses it',
  never: 'the frame says "place": "never"',
  'resolve-target': 'it is a resolve target, which cannot be in tile memory',
  'implicit-resolve': 'a render-to-single-sampled pass resolves into it, and a resolve target cannot be in tile memory',
  alias: 'it shares memory with a resource that is in use at the same time, so moving it could change what is read',
  'no-heap': 'the device has no tile heap',
  'one-pass': 'only one pass touches it, so there is no traffic to save',
  unread: 'no pass needs what another leaves in it, so there is no traffic to save',
  'tile-growth': 'binding tile memory for it would add more tiles to a pass than the limit on tile growth allows',
};

/** What bounds the room: the heap's size, or `maxTileGrowth`. */
export type Limit = 'heap' | 'tile-growth';

export type Obstacle =
  | { kind: keyof typeof CLAUSES }
  | { kind: 'external'; because?: string }
  /** The first and last passes that use it. */
  | { kind: 'batches'; from: string; to: string }
  /** `reason` is the device's. With none, the frame's `tileBytes` is 0. */
  | { kind: 'ineligible'; reason?: string }
  /** It needs a property that nobody has published for this heap. */
  | { kind: 'assumed'; property: HeapProperty }
  /** Usages and flags, by Vulkan's names. */
  | { kind: 'needs-bits'; bits: string[] }
  | { kind: 'too-large'; size: number; heap: number }
  /** What keeps it out in other frames of the capture. */
  | ({ kind: 'other-frames'; obstacle: Obstacle } & WhichFrames)
  | { kind: 'no-room'; limit: Limit; besidePins: boolean };

export const limitOf = (cap: number, heapSize: number): Limit => (cap < heapSize ? 'tile-growth' : 'heap');

export const describeLimit = (limit: Limit): string =>
  limit === 'heap' ? 'the heap' : 'the room that the limit on tile growth leaves';

/** As a clause. `quote` writes a pass's name. */
export function describeObstacle(obstacle: Obstacle, quote: (name: string) => string = show): string {
  switch (obstacle.kind) {
    case 'external':
      return `it is external, because ${obstacle.because ?? 'the frame marks it so'}, and tile memory does not outlast a submission batch`;
    case 'batches':
      return `it lives across batches, from ${quote(obstacle.from)} to ${quote(obstacle.to)}, and tile memory is lost when a batch ends`;
    case 'ineligible':
      return `it is not eligible: ${obstacle.reason ?? 'its "tileBytes" is 0'}`;
    case 'assumed':
      return `it needs ${obstacle.property}, which this heap is only assumed to lack; --assume ${obstacle.property} plans with it`;
    case 'needs-bits':
      return `the app needs its ${listed(obstacle.bits)}, with which it is not assured a place in tile memory`;
    case 'too-large':
      return `it needs ${formatBytes(obstacle.size)}, and the heap holds ${formatBytes(obstacle.heap)}`;
    case 'other-frames':
      return `in ${describeFrames(obstacle)} ${describeObstacle(obstacle.obstacle, quote)}`;
    case 'no-room':
      return `it does not fit in ${describeLimit(obstacle.limit)} beside the resources that are placed, which ${obstacle.besidePins ? 'must be there or ' : ''}save more`;
    default:
      return CLAUSES[obstacle.kind];
  }
}

/** Those of `items` that have an obstacle, in one group for each. */
export function groupByObstacle<T extends { obstacle?: Obstacle }>(items: T[]): { obstacle: Obstacle; items: T[] }[] {
  const barred = items.filter(({ obstacle }) => obstacle);
  return groupsOf(barred, ({ obstacle }) => JSON.stringify(obstacle)).map((group) => ({
    obstacle: group[0].obstacle as Obstacle,
    items: group,
  }));
}
