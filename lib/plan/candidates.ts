// Which resources could go in tile memory, at what size, and for what saving.
import { roundUp } from '../base/numbers.js';
import type { Access, FrameGraph, UsedResource } from '../frame/graph.js';
import { accessesByResource, neededBytes } from '../frame/traffic/traffic.js';
import { bytesOf, type ResourceDescription } from '../model/description/resource.js';
import type { TileDevice } from '../model/profiles/device.js';
import { isEstimate, type TileMemoryRequirements } from '../model/rules/heap.js';
import type { Block } from '../solver/problem.js';
import { meetsAlias } from './aliases.js';
import { assuming } from './assumptions.js';
import type { Obstacle } from './obstacles.js';
import { reachOf, type StandIn, standInsOf } from './other-frames.js';

/** Who says what a resource takes in tile memory: the driver, its recorded profile, `tileBytes`, or an estimate. */
export type SizeSource = 'driver' | 'profile' | 'frame' | 'estimate';

/** A resource as the solver sees it. Where it is not known what it takes in tile memory, `size` is its plain bytes. */
export interface Candidate extends Block {
  resource: UsedResource;
  accesses: Access[];
  standIns: StandIn[];
  sizeSource: SizeSource;
  /** Why it cannot go in tile memory, or would gain nothing there. */
  obstacle?: Obstacle;
}

const TRANSFER_BITS = ['VK_IMAGE_USAGE_TRANSFER_SRC_BIT', 'VK_IMAGE_USAGE_TRANSFER_DST_BIT'];

/** Whether a pass draws more samples to it than it has, and so resolves into it. */
function isResolvedImplicitly({ spec }: UsedResource, accesses: Access[], { passes }: FrameGraph): boolean {
  const drawn = accesses.map(
    ({ pass, attachment = -1 }) => passes[pass]?.render?.attachments[attachment]?.samples ?? 1,
  );
  return spec.kind === 'image' && drawn.some((samples) => samples > spec.samples);
}

/** Its contents must last from the first pass of each of the `spans` to the last. */
function obstacleInFrame(
  resource: UsedResource,
  accesses: Access[],
  graph: FrameGraph,
  spans: number[][],
): Obstacle | undefined {
  const [first, last] =
    spans
      .map((span) => [graph.passes[span[0] ?? -1], graph.passes[span.at(-1) ?? -1]])
      .find(([from, to]) => from?.batch !== to?.batch) ?? [];
  if (resource.external) return { kind: 'external', because: resource.externalBecause };
  if (resource.touches.length === 0) return { kind: 'unused' };
  if (resource.place === 'never') return { kind: 'never' };
  if (resource.resolveTarget) return { kind: 'resolve-target' };
  if (isResolvedImplicitly(resource, accesses, graph)) return { kind: 'implicit-resolve' };
  if (first && last) return { kind: 'batches', from: first.name, to: last.name };
  if (!resource.inTileMemory && meetsAlias(graph, resource)) return { kind: 'alias' };
  return resource.tileBytes === 0 ? { kind: 'ineligible' } : undefined;
}

/** Those of `bits` that the device was not asked about, since the frame's own passes do not need them. */
export function beyondUsage({ description }: UsedResource, bits: string[]): string[] {
  return description.usage?.includes('transfer') ? bits.filter((bit) => !TRANSFER_BITS.includes(bit)) : bits;
}

function whyIneligible(
  description: ResourceDescription,
  { reason }: TileMemoryRequirements,
  device: TileDevice,
): Obstacle {
  const property = 'tileBufferTransfers';
  const isAssumed = device.tileHeap.assumed?.includes(property);
  return isAssumed && assuming(device, [property]).tileMemoryRequirements(description).size > 0
    ? { kind: 'assumed', property }
    : { kind: 'ineligible', reason };
}

/** A start-up frame may use it in several batches, so there only contents that pass from one to another count. */
function obstacleInOtherFrames(
  { description }: UsedResource,
  standIns: StandIn[],
  device: TileDevice,
): Obstacle | undefined {
  for (const { shape, resource, accesses } of standIns.filter(({ accesses }) => accesses.length > 0)) {
    const more = resource.description.usage?.filter((usage) => !description.usage?.includes(usage)) ?? [];
    const needs =
      more.length > 0 &&
      device.tileMemoryRequirements({ ...description, usage: [...(description.usage ?? []), ...more] });
    const obstacle =
      obstacleInFrame(resource, accesses, shape.graph, accesses.map(reachOf)) ??
      (needs && needs.size === 0 && { kind: 'ineligible', reason: needs.reason });
    if (obstacle) return { kind: 'other-frames', ...shape.which, obstacle };
  }
  return undefined;
}

/** With `touches`, the passes whose hidden reads could see what it holds before its batch ends. They must bind it too. */
export function withHiddenReaders(
  { passes }: FrameGraph,
  { accesses }: Candidate,
  touches: readonly number[],
): readonly number[] {
  const all = new Set(touches);
  let at = 0;
  for (const { pass, write } of accesses) {
    if (write?.hiddenReader === undefined) continue;
    for (at = Math.max(at, pass + 1); at <= write.until && passes[at]?.batch === passes[pass]?.batch; at++)
      if (passes[at]?.hiddenReads) all.add(at);
  }
  return all.size > touches.length ? [...all].sort((a, b) => a - b) : touches;
}

/** `tileBytes` replaces any size but a live driver's, and never for less than a run will need. */
function sized(
  { tileBytes }: UsedResource,
  requirements: TileMemoryRequirements,
  toRun: boolean,
): Pick<Candidate, 'size' | 'alignment' | 'sizeSource'> {
  const { size, alignment, source } = requirements;
  if (source === 'driver') return { size, alignment, sizeSource: 'driver' };
  if (tileBytes === undefined || (toRun && (size === 0 || size > roundUp(tileBytes, alignment))))
    return { size, alignment, sizeSource: isEstimate(requirements) ? 'estimate' : 'profile' };
  return { size: toRun ? Math.max(size, tileBytes) : tileBytes, alignment, sizeSource: 'frame' };
}

/** With `toRun`, the plan is to be executed on `device`, so it must keep to the sizes that the device gives. */
export function candidatesOf(graph: FrameGraph, device: TileDevice, toRun: boolean): Candidate[] {
  const heap = device.tileHeap;
  const allStandIns = standInsOf(graph);
  return [...accessesByResource(graph)].map(([resource, accesses]): Candidate => {
    const { touches, tileBytes, external, place, inTileMemory } = resource;
    const weight = external ? 0 : neededBytes(accesses);
    const size = tileBytes || bytesOf(resource.spec);
    const standIns = allStandIns.get(resource) ?? [];
    const plain: Candidate = {
      resource,
      accesses,
      standIns,
      touches,
      weight,
      size,
      alignment: 1,
      sizeSource: 'estimate',
    };
    const obstacle = obstacleInFrame(resource, accesses, graph, [touches]);
    if (obstacle || !heap.onDevice) return { ...plain, obstacle: obstacle ?? { kind: 'no-heap' } };
    if (weight === 0 && place !== 'always' && !inTileMemory)
      return { ...plain, obstacle: { kind: touches.length === 1 ? 'one-pass' : 'unread' } };
    const requirements = device.tileMemoryRequirements(resource.description);
    const candidate = { ...plain, ...sized(resource, requirements, toRun) };
    if (candidate.size === 0) return { ...plain, obstacle: whyIneligible(resource.description, requirements, device) };
    if (candidate.size > heap.size)
      return { ...candidate, obstacle: { kind: 'too-large', size: candidate.size, heap: heap.size } };
    const elsewhere = obstacleInOtherFrames(resource, standIns, device);
    if (elsewhere) return { ...candidate, obstacle: elsewhere };
    const bits = beyondUsage(resource, resource.neededBits);
    if (bits.length > 0 && !inTileMemory && tileBytes === undefined)
      return { ...candidate, obstacle: { kind: 'needs-bits', bits } };
    // It is created once, with the usage of every frame.
    const usage = [resource, ...standIns.map((standIn) => standIn.resource)].flatMap(
      (each) => each.description.usage ?? [],
    );
    if (new Set(usage).size === resource.description.usage?.length) return candidate;
    resource.description.usage = [...new Set(usage)];
    return { ...plain, ...sized(resource, device.tileMemoryRequirements(resource.description), toRun) };
  });
}
