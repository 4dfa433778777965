// A plan, as `planFrame` gives it and `tilekit plan --json` prints it.

import type { CaptureId, CaptureProblem } from '../frame/frame.js';
import type { UsedPass } from '../frame/graph.js';
import type { PassDescription } from '../model/description/pass.js';
import type { ResourceDescription } from '../model/description/resource.js';
import type { Tile } from '../model/description/tile.js';
import type { Grid } from '../model/rules/grid.js';
import type { TileHeap } from '../model/rules/heap.js';
import type { Merge } from './batches.js';
import type { SizeSource } from './candidates.js';
import type { Caution } from './cautions.js';
import type { Obstacle } from './obstacles.js';

export interface PlacedResource {
  /** A position in `allocations`. */
  allocation: number;
  offset: number;
  size: number;
  alignment: number;
  sizeSource: SizeSource;
  /** What its passes use it as. With any other usage, a driver may give it another size. */
  usage: string[];
  /** Its shape, as `createImage` or `createBuffer` takes it. */
  description: ResourceDescription;
  /** As the capture writes it. */
  handle?: CaptureId;
  /** The usages and flags, by Vulkan's names, that the app gives it and must leave out. No call needs them. */
  remove?: string[];
  /** The bytes a frame that having it in tile memory saves, whether the app has it there yet or not. */
  traffic: number;
  /** The positions of the first and last passes that touch it, widened to what the capture's other frames need. */
  lifetime: [number, number];
  /** The app already has it in tile memory. */
  inTileMemory?: true;
}

export interface LeftOutResource {
  obstacle: Obstacle;
  /** The obstacle as a sentence. */
  reason: string;
  /** What it would take in tile memory where that is known, and otherwise its plain bytes. */
  bytes: number;
  /** The bytes a frame that it would save there. */
  forgoneBytes: number;
  /** The app has it in tile memory, though the plan does not. */
  inTileMemory?: true;
}

export interface PlannedPass {
  name: string;
  kind: UsedPass['kind'];
  batch: number;
  /** What it binds: a position in `allocations`, or null. */
  allocation: number | null;
  /** The size of that allocation, or 0. */
  reserve: number;
  /** With that allocation reserved. Empty for a pass that does not render. */
  tiles: (Tile & { grid: Grid })[];
  tileCount: number;
  tileCountWithoutReserve: number;
  /** Its attachments, as `tileProperties` takes them. Absent for a pass that does not render. */
  description?: PassDescription;
  main?: true;
}

export interface Plan {
  /** How the calls of a capture misuse tile memory, where they do. */
  problems?: CaptureProblem[];
  /** The traffic of the resources placed, less `alreadySavedBytes`. It is never negative. */
  savedBytes: number;
  /** What the app saves already, by what it has in tile memory. */
  alreadySavedBytes?: number;
  /** All that the frame loads, stores, reads and writes now, as an audit's `movedBytes`. */
  frameBytes: number;
  /** Whether it is proved that no plan saves more. */
  optimal: boolean;
  /** No plan saves more than this. */
  upperBound: number;
  /** The price: the pass whose tile count its reserve multiplies the most. Null where none gains a tile. */
  tileGrowth: { ratio: number; pass: number } | null;
  /** Whether any placed resource's size, and so the offsets, is an estimate. */
  estimated: boolean;
  /** Given where batches alone keep `resources` out: the plan's whole saving if those were merged. */
  ifMerged?: { savedBytes: number; resources: string[]; merges: Merge[] };
  allocations: { size: number }[];
  /** Images and buffers. A part has no entry, since it goes where its image does. */
  resources: Record<string, PlacedResource | LeftOutResource>;
  passes: PlannedPass[];
  heap: TileHeap;
  /** The name of the profile behind any answer that is not the driver's. */
  profile: string;
  /** What to make sure of before using the plan. */
  cautions: Caution[];
  /** The same as sentences. */
  warnings: string[];
  /** Why it saves nothing: the device has no heap, or what keeps the most traffic out of the heap. */
  reason?: string;
}
