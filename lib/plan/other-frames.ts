// An engine cannot move a resource from frame to frame, so a plan must also hold in the capture's other shapes of
// frame. Each of their passes is given a place among the chosen frame's, where all that it needs is then alive.
import type { Access, FrameGraph, OtherShape, UsedPass, UsedResource } from '../frame/graph.js';
import { accessesByResource } from '../frame/traffic/traffic.js';
import type { WhichFrames } from '../frame/which-frames.js';

/** What a resource of the chosen frame is in another shape. */
export interface StandIn {
  shape: OtherShape;
  resource: UsedResource;
  accesses: Access[];
}

/** A pass of another shape, which binds what the chosen frame's pass at `host` does. */
export interface Guest {
  pass: UsedPass;
  host: number;
  /** Given where the chosen frame lacks it. */
  only?: WhichFrames;
  /** The resources whose contents must be kept while it runs. */
  alive: UsedResource[];
}

/** Two resources that are in use at once in other frames, and not in the chosen one. */
export interface Meeting extends WhichFrames {
  resources: [UsedResource, UsedResource];
  pass: string;
}

export interface Timeline {
  /** For each resource, the chosen frame's passes that must bind it, in order. */
  touches: Map<UsedResource, number[]>;
  guests: Guest[];
  meetings: Meeting[];
  /** Whether only resources that really meet in some frame have lifetimes that overlap. */
  exact: boolean;
}

export function standInsOf({ others }: FrameGraph): Map<UsedResource, StandIn[]> {
  const found = new Map<UsedResource, StandIn[]>();
  for (const shape of others) {
    const accesses = accessesByResource(shape.graph);
    for (const [own, resources] of shape.standIns) {
      const more = resources.map((resource) => ({ shape, resource, accesses: accesses.get(resource) ?? [] }));
      found.set(own, [...(found.get(own) ?? []), ...more]);
    }
  }
  return found;
}

/** From the first pass whose result the access reads, to its own. */
export function reachOf({ pass, read }: Access): [first: number, last: number] {
  return [read?.writers.reduce((first, writer) => Math.min(first, writer), pass) ?? pass, pass];
}

/** For each pass of another shape, the resources that it uses (true), or that a later one needs from before it. */
function aliveIn(standIns: Map<UsedResource, StandIn[]>): Map<OtherShape, Map<UsedResource, boolean>[]> {
  const found = new Map<OtherShape, Map<UsedResource, boolean>[]>();
  for (const [own, all] of standIns) {
    for (const { shape, accesses } of all) {
      const passes = found.get(shape) ?? shape.graph.passes.map(() => new Map<UsedResource, boolean>());
      found.set(shape, passes);
      let covered = Infinity;
      for (const [first, last] of accesses.map(reachOf).reverse()) {
        for (let at = Math.min(last, covered) - 1; at >= first; at--)
          passes[at]?.set(own, passes[at]?.get(own) ?? false);
        passes[last]?.set(own, true);
        covered = Math.min(covered, first);
      }
    }
  }
  return found;
}

type Touches = readonly number[];
const firstOf = (touches: Touches): number => touches[0] as number;
const lastOf = (touches: Touches): number => touches.at(-1) as number;
const overlap = (a: Touches, b: Touches): boolean => firstOf(a) <= lastOf(b) && firstOf(b) <= lastOf(a);

/** Takes the resources that could be placed. */
export function timelineOf({ passes }: FrameGraph, standIns: Map<UsedResource, StandIn[]>): Timeline {
  const touches = new Map([...standIns.keys()].map((resource) => [resource, resource.touches]));
  const now = (resource: UsedResource): number[] => touches.get(resource) as number[];
  const positions = new Map(passes.map(({ name }, position) => [name, position]));
  const visits = [...aliveIn(standIns)].flatMap(([{ graph, which }, alive]) =>
    graph.passes.map((pass, at) => ({ pass, which, uses: alive[at] as Map<UsedResource, boolean> })),
  );
  const guests: Guest[] = [];
  const met = new Map<UsedResource, Set<UsedResource>>();
  const meetings: Meeting[] = [];
  // A pass that the chosen frame has too has no choice of place, so those go first.
  visits.sort((a, b) => Number(positions.has(b.pass.name)) - Number(positions.has(a.pass.name)));
  for (const { pass, which, uses } of visits) {
    const [alive, own] = [[...uses.keys()], positions.get(pass.name)];
    if (alive.length === 0) continue;
    const lives = alive.map(now);
    const host = own ?? Math.min(Math.max(...lives.map(firstOf)), Math.min(...lives.map(lastOf)));
    guests.push({ pass, host, alive, ...(own === undefined && { only: which }) });
    for (const [resource, used] of uses) {
      if (used ? !now(resource).includes(host) : !overlap(now(resource), [host]))
        touches.set(
          resource,
          [...now(resource), host].sort((a, b) => a - b),
        );
      if (overlap(resource.touches, [host])) continue;
      const known = met.get(resource) ?? new Set<UsedResource>();
      met.set(resource, known);
      for (const other of alive) {
        if (overlap(resource.touches, other.touches) || known.has(other) || met.get(other)?.has(resource)) continue;
        known.add(other);
        meetings.push({ ...which, resources: [resource, other], pass: pass.name });
      }
    }
  }
  const meet = (a: UsedResource, b: UsedResource): unknown =>
    overlap(a.touches, b.touches) || met.get(a)?.has(b) || met.get(b)?.has(a);
  const exact = [...met.keys()].every((a) => [...touches].every(([b, life]) => !overlap(now(a), life) || meet(a, b)));
  return { touches, guests, meetings, exact };
}
