// What to make sure of before using a plan.
import { show } from '../base/validate.js';
import { listed } from '../base/words.js';
import type { FrameGraph, Write } from '../frame/graph.js';
import type { Candidate } from './candidates.js';

export interface Caution {
  kind: 'hidden-reads' | 'history' | 'read-later' | 'unmodelled' | 'already-placed' | 'evicted' | 'unplaced';
  resources: string[];
  /** For `unmodelled`, the structures, flags and usages. */
  unmodelled?: string[];
}

const SENTENCES: Record<Caution['kind'], (resources: string, caution: Caution) => string> = {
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
  unplaced: (resources) =>
    `The app has ${resources} in tile memory, and this plan does not. Its traffic is counted as if it were in ordinary memory.`,
};

/** `quote` writes a resource's name. */
export function describeCaution(caution: Caution, quote: (name: string) => string = show): string {
  return SENTENCES[caution.kind](listed(caution.resources.map((name) => quote(name))), caution);
}

export function cautionsOn({ resources }: FrameGraph, placed: Candidate[]): Caution[] {
  const placedWhere = (holds: (item: Candidate) => unknown): string[] =>
    placed.filter(holds).map(({ resource }) => resource.name);
  // Tile memory keeps nothing past a resource's lifetime, so any reader that the frame leaves in doubt matters.
  const writtenWhere = (holds: (written: Write) => boolean): string[] =>
    placedWhere(({ accesses }) => accesses.some(({ write }) => write && holds(write)));
  const evicted = resources.filter((own) => own.inTileMemory && !placed.some(({ resource }) => resource === own));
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
    { kind: placed.length > 0 ? 'evicted' : 'unplaced', resources: evicted.map(({ name }) => name) },
  ];
  return all.filter((caution) => caution.resources.length > 0);
}
