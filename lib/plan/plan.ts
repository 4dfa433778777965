import { groupsOf } from '../base/groups.js';
import { gcd, sum } from '../base/numbers.js';
import { numberIn, record } from '../base/validate.js';
import { listed, sentence } from '../base/words.js';
import { deviceFor, graphFor } from '../frame/captured-device.js';
import type { FrameGraph, UsedPass, UsedResource } from '../frame/graph.js';
import { type FrameSource, isNoted } from '../frame/parse/parse.js';
import { largestReserve, tilesOf } from '../frame/pass-tiles.js';
import { movedBy, trafficOf } from '../frame/traffic/traffic.js';
import { PROFILES } from '../model/profiles/built-in.js';
import type { DeviceChoice, TileDevice } from '../model/profiles/device.js';
import { tileCount } from '../model/rules/grid.js';
import type { HeapProperty } from '../model/rules/heap.js';
import { solve } from '../solver/solve.js';
import { assignAllocations } from './allocations.js';
import { assuming } from './assumptions.js';
import { asScoped, mergesNeeded, rebatched } from './batches.js';
import { beyondUsage, type Candidate, candidatesOf, withHiddenReaders } from './candidates.js';
import { cautionsOn, describeCaution } from './cautions.js';
import { savedAlready, whyNothingIsSaved } from './no-saving.js';
import { describeObstacle, limitOf, type Obstacle } from './obstacles.js';
import { type Timeline, timelineOf } from './other-frames.js';
import { checkPinsAlone, placePins } from './pins.js';
import type { LeftOutResource, PlacedResource, Plan, PlannedPass } from './plan-types.js';

export type { LeftOutResource, PlacedResource, Plan, PlannedPass };

export interface PlanLimits {
  /** After this the best plan so far is returned. Default 2,000. */
  timeLimitMs?: number;
  /** The most that a reserve may multiply any pass's tile count by. Default: no limit. */
  maxTileGrowth?: number;
}

export interface PlanOptions extends PlanLimits {
  /** A built-in name, a recorded profile or an open `Gpu`. Default `quest3`, which has no heap. */
  device?: DeviceChoice;
  /** Properties to plan with, of those that the device's heap is only assumed to lack. */
  assume?: readonly HeapProperty[];
}

export const PLAN_LIMIT_KEYS = ['timeLimitMs', 'maxTileGrowth'];

const DEFAULT_TIME_LIMIT_MS = 2000;
/** The rest of the limit is for the work that follows the search. */
const SEARCH_SHARE = 0.9;

interface Setting {
  graph: FrameGraph;
  device: TileDevice;
  candidates: Candidate[];
  timeline: Timeline;
  deadline: number;
}

/** The most that each pass may bind. */
function capsOf({ graph, device, candidates, timeline }: Setting, growth: number): number[] {
  // Every allocation is an offset plus a size, so it is a multiple of this.
  const step = candidates
    .filter(({ obstacle }) => !obstacle)
    .reduce((common, { size, alignment }) => gcd(gcd(common, size), alignment), 0);
  const { size } = device.tileHeap;
  const capOf = ({ description }: UsedPass): number =>
    description && step > 0 && growth < Infinity ? largestReserve(device, description, growth, size, step) : size;
  const caps = graph.passes.map(capOf);
  for (const [{ pass, host }] of groupsOf(timeline.guests, (guest) =>
    JSON.stringify([guest.host, guest.pass.description]),
  ))
    caps[host] = Math.min(caps[host] as number, capOf(pass));
  return caps;
}

function plannedPasses({ graph, device }: Setting, ofPass: (number | null)[], sizes: number[]): PlannedPass[] {
  return graph.passes.map(({ name, kind, batch, description }, index) => {
    const allocation = ofPass[index] ?? null;
    const reserve = sizes[allocation ?? -1] ?? 0;
    const tiles = tilesOf(device, description, reserve);
    return {
      name,
      kind,
      batch,
      allocation,
      reserve,
      tiles,
      tileCount: tileCount(tiles),
      tileCountWithoutReserve: tileCount(reserve === 0 ? tiles : tilesOf(device, description, 0)),
      ...(description && { description }),
      ...(index === graph.main && { main: true }),
    };
  });
}

function worstGrowth(passes: PlannedPass[]): Plan['tileGrowth'] {
  const ratios = passes.map((pass) => pass.tileCount / pass.tileCountWithoutReserve || 1);
  const ratio = Math.max(...ratios);
  return ratio > 1 ? { ratio, pass: ratios.indexOf(ratio) } : null;
}

const asInApp = ({ inTileMemory }: UsedResource): { inTileMemory?: true } => (inTileMemory ? { inTileMemory } : {});

function planWithin(setting: Setting, caps: number[]): Plan {
  const { graph, device, timeline, deadline } = setting;
  const heap = { ...device.tileHeap };
  const capOn = ({ touches }: Candidate): number => Math.min(...caps.slice(touches[0], (touches.at(-1) as number) + 1));
  const candidates = setting.candidates.map(
    (item): Candidate =>
      item.obstacle || item.size <= capOn(item) ? item : { ...item, obstacle: { kind: 'tile-growth' } },
  );
  checkPinsAlone(candidates);
  const contenders = candidates.filter(({ obstacle }) => !obstacle);
  const pinned = placePins(contenders, graph, caps, heap.size, deadline);
  const { offsets, weight, ...bound } = solve(contenders, caps, deadline, pinned);
  // Lifetimes that were widened further than any frame needs may have ruled out a better plan.
  const upperBound = timeline.exact ? bound.upperBound : sum(contenders.map((item) => item.weight));
  const placed = contenders.flatMap((candidate, index) => {
    const offset = offsets.get(index);
    return offset === undefined ? [] : [{ ...candidate, offset, end: offset + candidate.size }];
  });
  const { sizes, ofResource, ofPass } = assignAllocations(placed, caps);

  const resources = new Map<string, PlacedResource | LeftOutResource>();
  for (const item of candidates) {
    const limit = limitOf(capOn(item), heap.size);
    const obstacle = item.obstacle ?? { kind: 'no-room', limit, besidePins: pinned.size > 0 };
    resources.set(item.resource.name, {
      obstacle,
      reason: sentence(describeObstacle(obstacle)),
      bytes: item.size,
      forgoneBytes: item.resource.inTileMemory ? 0 : item.weight,
      ...asInApp(item.resource),
    });
  }
  placed.forEach(({ resource, touches, offset, size, alignment, sizeSource, weight: traffic }, index) => {
    const { usage = [], ...description } = resource.description;
    const remove = resource.inTileMemory ? [] : beyondUsage(resource, resource.needlessBits);
    resources.set(resource.name, {
      allocation: ofResource[index] as number,
      offset,
      size,
      alignment,
      sizeSource,
      usage: [...usage],
      description,
      ...(resource.handle !== undefined && { handle: resource.handle }),
      ...(remove.length > 0 && { remove }),
      traffic,
      lifetime: [touches[0] as number, touches.at(-1) as number],
      ...asInApp(resource),
    });
  });

  const passes = plannedPasses(setting, ofPass, sizes);
  const already = sum(candidates.map(savedAlready));
  const beyondApp = (bytes: number): number => Math.max(0, bytes - already);
  const cautions = cautionsOn(graph, placed, timeline);
  return {
    savedBytes: beyondApp(weight),
    ...(already > 0 && { alreadySavedBytes: already }),
    frameBytes: movedBy(trafficOf(graph.passes.flatMap(({ accesses }) => accesses))),
    optimal: beyondApp(weight) === beyondApp(upperBound),
    upperBound: beyondApp(upperBound),
    tileGrowth: worstGrowth(passes),
    estimated: placed.some(({ sizeSource }) => sizeSource === 'estimate'),
    allocations: sizes.map((size) => ({ size })),
    resources: Object.fromEntries(resources),
    passes,
    heap,
    profile: device.profile.name,
    cautions,
    warnings: cautions.map((caution) => describeCaution(caution)),
    ...(weight <= already && { reason: whyNothingIsSaved(candidates) }),
  };
}

/** With `ownSizes` the plan is to run on `device`, so no `tileBytes` gets a resource less room than that device needs. */
export function planGraph(
  frame: FrameGraph,
  device: TileDevice,
  limits: Record<string, unknown>,
  { ownSizes = false }: { ownSizes?: boolean } = {},
): Plan {
  const deadline =
    performance.now() + SEARCH_SHARE * numberIn(limits.timeLimitMs ?? DEFAULT_TIME_LIMIT_MS, 'timeLimitMs', 0);
  const growth = numberIn(limits.maxTileGrowth ?? Infinity, 'maxTileGrowth', 1);
  const graph = asScoped(frame, device);
  const alone = candidatesOf(graph, device, ownSizes);
  const free = alone.filter(({ obstacle }) => !obstacle);
  const timeline = timelineOf(graph, new Map(free.map(({ resource, standIns }) => [resource, standIns])));
  const candidates = alone.map((item) => ({
    ...item,
    touches: withHiddenReaders(graph, item, timeline.touches.get(item.resource) ?? item.touches),
  }));
  const setting = { graph, device, candidates, timeline, deadline };
  const caps = capsOf(setting, growth);
  if (!device.tileHeap.onDevice) {
    const withHeap = listed(PROFILES.filter(({ heap }) => heap).map(({ name }) => name));
    const reason = `${device.profile.name} has no tile heap, so nothing is placed. ${withHeap} have one.`;
    checkPinsAlone(setting.candidates, `Plan for a device that has one, as ${withHeap} do.`);
    return { ...planWithin(setting, caps), reason };
  }
  for (;;) {
    const plan = planWithin(setting, caps);
    // The caps assume that a smaller reserve never gives more tiles. Where a driver disagrees, lower them and try again.
    const over = plan.passes.filter((pass) => pass.tileCount > growth * pass.tileCountWithoutReserve + 1e-9);
    if (over.length === 0) return plan;
    for (const pass of over) caps[plan.passes.indexOf(pass)] = pass.reserve - 1;
  }
}

function isOfBatches(obstacle: Obstacle): boolean {
  return obstacle.kind === 'batches' || (obstacle.kind === 'other-frames' && isOfBatches(obstacle.obstacle));
}

/** What `plan` would become with all passes in one batch, where that saves more. */
function planIfMerged(
  graph: FrameGraph,
  device: TileDevice,
  limits: Record<string, unknown>,
  plan: Plan,
): Plan['ifMerged'] {
  if (!Object.values(plan.resources).some((entry) => 'obstacle' in entry && isOfBatches(entry.obstacle)))
    return undefined;
  const merged = planGraph(
    rebatched(graph, () => 0),
    device,
    limits,
  );
  const isIn = ({ resources }: Plan, { resource }: Candidate): boolean => 'offset' in (resources[resource.name] ?? {});
  const scoped = asScoped(graph, device);
  const placed = candidatesOf(scoped, device, false).filter((candidate) => isIn(merged, candidate));
  const merges = mergesNeeded(scoped, placed);
  if (merged.savedBytes <= plan.savedBytes || merges.length === 0) return undefined;
  const resources = placed.filter((candidate) => !isIn(plan, candidate)).map(({ resource }) => resource.name);
  return { savedBytes: merged.savedBytes, resources, merges };
}

/** Chooses what lives in tile memory, and where, to save the most traffic. docs/tile-memory.md defines the problem. */
export function planFrame(frame: FrameSource, options: PlanOptions = {}): Plan {
  const start = performance.now();
  const given = record(options, 'The options', ['device', 'assume', ...PLAN_LIMIT_KEYS]);
  const device = assuming(deviceFor(frame, given.device), given.assume);
  const graph = graphFor(frame, device);
  const plan = planGraph(graph, device, given);
  const timeLimitMs = Math.max(0, (options.timeLimitMs ?? DEFAULT_TIME_LIMIT_MS) - (performance.now() - start));
  const ifMerged = planIfMerged(graph, device, { ...given, timeLimitMs }, plan);
  return { ...plan, ...(ifMerged && { ifMerged }), ...problemsOf(frame) };
}

export function problemsOf(frame: FrameSource): Pick<Plan, 'problems'> {
  return isNoted(frame) && Array.isArray(frame.problems) ? { problems: [...frame.problems] } : {};
}
