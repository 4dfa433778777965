import { invalid, type TileKitError } from '../../base/tilekit-error.js';
import { flag, list, record } from '../../base/validate.js';
import { type History, TileContents } from '../../tile-memory/tile-contents.js';
import { CommandList } from '../commands/command-list.js';
import { type Action, actionsOf, type Step } from '../commands/recorded-commands.js';
import type { Device } from '../device/device.js';
import type { HeapAccess } from '../memory/heap-access.js';
import { queueOf } from '../memory/host-transfer.js';
import { wholeOf } from '../memory/parts.js';
import { type Allocation, checkOpen, isEmulated, type Resource } from '../memory/resource-records.js';
import { covers } from './coverage.js';
import { DensityMaps } from './density-maps.js';
import { Encoder } from './encoder.js';
import { Pipelines } from './pipelines.js';
import { type Prepared, scrambled } from './scramble.js';
import { isGone, RESIDENTS, runAction } from './tile-contents.js';
import { Timestamps } from './timestamps.js';

export interface SubmitOptions {
  /** Measure the GPU's time with timestamp queries. */
  timed?: boolean;
  /** Measure each command's time as well. That keeps commands from overlapping, so the whole may take longer. */
  timeEach?: boolean;
  /** Run even where a command reads lost contents, to see what the device does. The result then says what was lost. */
  allowLostContents?: boolean;
}

export interface SubmitResult {
  /** With `timed`, on a queue that has timestamps. */
  gpuMs?: number;
  /** With `timeEach`: the time of each render, dispatch, copy and clear, in the order that they ran. */
  commandMs?: number[];
  /** With `allowLostContents`: the message of the error that was not thrown. */
  lostContents?: string;
}

const MAX_LISTS = 65536;

function checkStillOpen(steps: Step[]): void {
  for (const step of steps) {
    if (step.bound) checkOpen(step.bound);
    if (step.kind === 'execute') checkStillOpen(step.steps);
    else if (step.kind !== 'bind') for (const resource of step.resources) checkOpen(resource);
  }
}

function largestOfDriver(steps: Step[]): Allocation | undefined {
  return actionsOf(steps).reduce<Allocation | undefined>(
    (largest, { bound }) => (bound?.id !== undefined && bound.size > (largest?.size ?? 0) ? bound : largest),
    undefined,
  );
}

/** Whether the action leaves nothing of what the resource's memory held. */
function replaces({ reads, writes }: Action, resource: Resource): boolean {
  const written = writes.filter(({ certain, part }) => certain && part.resource === resource);
  return covers(written, { part: wholeOf(resource) }) && !reads.some(({ part }) => part.resource === resource);
}

/** Takes batches of command lists through the checks that need all of them, and then to the queue. */
export class Submitter {
  readonly #device: Device;
  readonly #heap: HeapAccess;
  readonly #pipelines: Pipelines;
  readonly #densityMaps: DensityMaps;
  readonly #history: History<Resource> = new WeakMap();

  constructor(device: Device, heap: HeapAccess) {
    this.#device = device;
    this.#heap = heap;
    this.#pipelines = new Pipelines(device);
    this.#densityMaps = new DensityMaps(device);
  }

  submit(value: unknown, options: unknown): Promise<SubmitResult> {
    const device = this.#device;
    const keys = ['timed', 'timeEach', 'allowLostContents'];
    const given = record(options, 'The submit options', keys);
    const [timed, timeEach, allowLostContents] = keys.map((key) => flag(given[key], key));
    const batches = this.#parseBatches(value);
    const queue = queueOf(device);
    const contents = new TileContents(RESIDENTS, this.#history);
    const { prepared, loss } = this.#follow(batches, contents);
    if (loss && !allowLostContents) throw loss;
    const bits = timed || timeEach ? (device.adapter.queueFamilies[queue.address.family]?.timestampValidBits ?? 0) : 0;

    return queue.submit((scope) => {
      const timestamps =
        bits > 0 ? new Timestamps(device, scope, 1 + (timeEach ? prepared.length : 0), bits) : undefined;
      // These two have command buffers of their own, since a timestamp is an action and discards tile memory.
      const [start, end] = timestamps ? [0, 1].map(() => queue.record(scope, timestamps.write)) : [];
      const caches = { pipelines: this.#pipelines, densityMaps: this.#densityMaps };
      const largest = largestOfDriver(batches.flat(2));
      const stamp = timeEach ? timestamps?.write : undefined;
      const encoder = new Encoder({ device, queue, heap: this.#heap, ...caches, largest, stamp }, scope, prepared);
      const recorded = batches.map((lists) => lists.map((steps) => encoder.list(steps)));
      if (start !== undefined && end !== undefined) {
        recorded[0]?.unshift(start);
        recorded.at(-1)?.push(end);
      }
      return {
        batches: recorded,
        submitted() {
          contents.commit();
          for (const { fresh } of prepared) for (const resource of fresh) resource.hasLayout = true;
        },
        finish() {
          const [gpuMs, ...commandMs] = timestamps?.elapsed() ?? [];
          return {
            ...(timestamps && { gpuMs }),
            ...(stamp && { commandMs }),
            ...(loss && { lostContents: loss.message }),
          };
        },
      };
    });
  }

  #parseBatches(value: unknown): Step[][][] {
    const shape = (): Error =>
      invalid('submit() takes one or more batches, each an array of command lists: submit([[commands]]).');
    if (!Array.isArray(value) || value.length === 0) throw shape();
    const batches = list(value, 'batches', MAX_LISTS, (batch, where) => {
      if (!Array.isArray(batch)) throw shape();
      return list(batch, where, MAX_LISTS, (item, what) => CommandList.stepsOf(item, this.#device, false, what));
    });
    for (const steps of batches.flat()) checkStillOpen(steps);
    return batches;
  }

  /** Runs the actions through `contents`, and gives for each what must be done around it, and the first loss. */
  #follow(batches: Step[][][], contents: TileContents<Resource>): { prepared: Prepared[]; loss?: TileKitError } {
    const laidOut = new Set<Resource>();
    const prepare = (action: Action): Prepared => {
      const isRead = (resource: Resource): boolean => action.reads.some(({ part }) => part.resource === resource);
      const gone = action.resources.filter((resource) => isGone(contents, resource));
      const stale = gone.filter(
        (resource) =>
          isEmulated(resource) &&
          !replaces(action, resource) &&
          !(isRead(resource) && contents.showsAlias(resource) === 'all'),
      );
      // Vulkan takes an image whose memory an alias has written, or the heap has discarded, to have no layout.
      const fresh = action.resources.filter(
        (resource) =>
          !(resource.hasLayout || laidOut.has(resource)) ||
          stale.includes(resource) ||
          (gone.includes(resource) && !isRead(resource)),
      );
      for (const resource of fresh) laidOut.add(resource);
      return { fresh, ...scrambled(this.#device, action, stale) };
    };
    const prepared: Prepared[] = [];
    let loss: TileKitError | undefined;
    batches.forEach((lists, batch) => {
      lists.forEach((steps, position) => {
        actionsOf(steps).forEach((action, index) => {
          const label =
            action.name === undefined
              ? `the ${action.kind} (command ${index + 1} of list ${position + 1} in batch ${batch + 1})`
              : `pass ${JSON.stringify(action.name)}`;
          prepared.push(prepare(action));
          const found = runAction(contents, action, label);
          loss ??= found;
        });
      });
      if (batch === batches.length - 1 || !this.#heap.figures.queueSubmitBoundary)
        contents.endScope(`batch ${batch + 1}`);
    });
    return { prepared, loss };
  }
}
