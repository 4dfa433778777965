// What to make sure of before using a plan.
import { groupsOf } from '../base/groups.js';
import { show } from '../base/validate.js';
import { abridged, listed } from '../base/words.js';
import type { FrameGraph, UsedResource, Write } from '../frame/graph.js';
import { describeFrames, describeUnjudged, type WhichFrames } from '../frame/which-frames.js';
import type { Candidate } from './candidates.js';
import type { Timeline } from './other-frames.js';

export interface Caution {
  kind:
    | 'hidden-reads'
    | 'history'
    | 'read-later'
    | 'unmodelled'
    | 'already-placed'
    | 'evicted'
    | 'unplaced'
    | 'in-use-together'
    | 'other-passes'
    | 'unjudged-frames';
  resources: string[];
  /** For `unmodelled`, the structures, flags and usages. */
  unmodelled?: string[];
  /** The other frames of the capture that it is about. */
  frames?: WhichFrames;
  /** Passes of those frames, and for `other-passes` the chosen frame's pass whose allocation they bind. */
  passes?: string[];
  host?: string;
}

type Quote = (name: string) => string;

const MAX_NAMED = 3;
/** Of each kind that is about other frames. The plan holds for the rest too. */
const MAX_TOLD = 8;

const where = ({ frames }: Caution): string => describeFrames(frames as WhichFrames);
const passesOf = ({ passes = [] }: Caution, quote: Quote): string =>
  abridged(
    passes.map((name) => quote(name)),
    MAX_NAMED,
  );

const SENTENCES: Record<Caution['kind'], (resources: string, caution: Caution, quote: Quote) => string> = {
  'hidden-reads': (resources) =>
    `A pass with hidden reads may read ${resources}. Add such reads to the frame, or the plan may lose what they need.`,
  history: (resources) =>
    `The frame reads ${resources} before it writes there. If that is the last frame's result, mark it "external": true.`,
  'read-later': (resources) =>
    `The capture ends before it shows whether a later frame reads ${resources}. Tile memory would not keep that, so make sure that none does.`,
  unmodelled: (resources, { unmodelled = [] }) =>
    `tilekit does not model ${listed(unmodelled)}, of ${resources}. Ask the driver whether that is allowed in tile memory.`,
  'already-placed': (resources) =>
    `The app already has ${resources} in tile memory. Use this plan's allocations and offsets in place of the app's, and not beside them: all tile allocations overlap.`,
  evicted: (resources) =>
    `The app has ${resources} in tile memory, and this plan does not. To use the plan, move that to ordinary memory first: all tile allocations overlap.`,
  unplaced: (resources) => `The app has ${resources} in tile memory, and this plan has no place for that.`,
  'in-use-together': (resources, caution, quote) =>
    `In ${where(caution)}, ${resources} are in use together, in ${passesOf(caution, quote)}, so they cannot share a range.`,
  'other-passes': (resources, caution, quote) =>
    `In ${where(caution)}, ${resources} must also be bound in ${passesOf(caution, quote)}, which this frame lacks. Bind there what ${quote(caution.host as string)} binds.`,
  'unjudged-frames': (resources, { frames }) =>
    `${describeUnjudged(frames?.count ?? 0)}. The plan may not be valid in those, so make sure that they use ${resources} as this frame does.`,
};

/** `quote` writes a resource's name. */
export function describeCaution(caution: Caution, quote: Quote = show): string {
  return SENTENCES[caution.kind](listed(caution.resources.map((name) => quote(name))), caution, quote);
}

/** What the capture's other frames add to the plan, or keep from it. */
function cautionsOnOtherFrames(
  { passes, unjudgedFrames }: FrameGraph,
  placed: Candidate[],
  timeline: Timeline,
): Caution[] {
  const chosen = new Set(placed.map(({ resource }) => resource));
  const namesOf = (resources: UsedResource[]): string[] => [...new Set(resources.map(({ name }) => name))];
  const meetings = timeline.meetings.filter(({ resources }) => resources.some((resource) => chosen.has(resource)));
  const guests = timeline.guests.filter(({ only, alive }) => only && alive.some((resource) => chosen.has(resource)));
  return [
    {
      kind: 'unjudged-frames',
      resources: unjudgedFrames > 0 ? namesOf([...chosen]) : [],
      frames: { frames: [], count: unjudgedFrames },
    },
    ...meetings.slice(0, MAX_TOLD).map(
      ({ resources, pass, ...frames }): Caution => ({
        kind: 'in-use-together',
        resources: namesOf(resources),
        frames,
        passes: [pass],
      }),
    ),
    ...groupsOf(guests, ({ only, host }) => `${only?.frames} ${host}`)
      .map(
        (group): Caution => ({
          kind: 'other-passes',
          resources: namesOf(group.flatMap(({ alive }) => alive.filter((resource) => chosen.has(resource)))),
          frames: group[0].only,
          passes: group.map(({ pass }) => pass.name),
          host: passes[group[0].host]?.name,
        }),
      )
      .slice(0, MAX_TOLD),
  ];
}

export function cautionsOn(graph: FrameGraph, placed: Candidate[], timeline: Timeline): Caution[] {
  const resources = [graph, ...graph.others.map((other) => other.graph)].flatMap((each) => each.resources);
  const placedWhere = (holds: (item: Candidate) => unknown): string[] =>
    placed.filter(holds).map(({ resource }) => resource.name);
  // Tile memory keeps nothing past a resource's lifetime, so any reader that the frame leaves in doubt matters.
  const writtenWhere = (holds: (written: Write) => boolean): string[] =>
    placedWhere((item) =>
      [item, ...item.standIns].some(({ accesses }) => accesses.some(({ write }) => write && holds(write))),
    );
  const evicted = resources.filter(
    (own) => own.inTileMemory && !placed.some(({ resource }) => resource.name === own.name),
  );
  const all: Caution[] = [
    { kind: 'hidden-reads', resources: writtenWhere(({ hiddenReader }) => hiddenReader !== undefined) },
    { kind: 'history', resources: writtenWhere(({ readNextFrame }) => readNextFrame) },
    { kind: 'read-later', resources: placedWhere(({ resource }) => resource.mayBeReadLater && !resource.inTileMemory) },
    {
      kind: 'unmodelled',
      resources: placedWhere(({ resource }) => resource.unmodelled.length > 0),
      unmodelled: [...new Set(placed.flatMap(({ resource }) => resource.unmodelled))],
    },
    { kind: 'already-placed', resources: placedWhere(({ resource }) => resource.inTileMemory) },
    { kind: placed.length > 0 ? 'evicted' : 'unplaced', resources: [...new Set(evicted.map(({ name }) => name))] },
    ...cautionsOnOtherFrames(graph, placed, timeline),
  ];
  return all.filter((caution) => caution.resources.length > 0);
}
