// Tile memory is lost when a batch ends. This finds which batches must merge for resources to stay there.
import type { FrameGraph, UsedPass } from '../frame/graph.js';
import type { WhichFrames } from '../frame/which-frames.js';
import type { TileDevice } from '../model/profiles/device.js';
import type { Candidate } from './candidates.js';
import { reachOf } from './other-frames.js';

/** A run of batches that would have to be one. */
export interface Merge {
  /** The first pass of the first batch, and the last pass of the last. */
  from: string;
  to: string;
  batches: number;
  /** Given where only other frames of the capture have these batches. */
  frames?: WhichFrames;
}

/** The same frame, and its other shapes, with the passes in other batches. */
export function rebatched(graph: FrameGraph, batchOf: (pass: UsedPass) => number): FrameGraph {
  return {
    ...graph,
    passes: graph.passes.map((pass) => ({ ...pass, batch: batchOf(pass), submit: batchOf(pass) })),
    others: graph.others.map((shape) => ({ ...shape, graph: rebatched(shape.graph, batchOf) })),
  };
}

/** Under `queueSubmitBoundary` contents outlast a batch, so there each submit counts as one. */
export function asScoped(graph: FrameGraph, { tileHeap }: TileDevice): FrameGraph {
  return tileHeap.queueSubmitBoundary ? rebatched(graph, ({ submit }) => submit) : graph;
}

/** The fewest merges after which each span of passes lies in one batch. */
function mergesFor({ passes }: FrameGraph, spans: (readonly number[])[]): Merge[] {
  const batchAt = (pass: number | undefined): number => (passes[pass as number] as UsedPass).batch;
  const crossing = spans
    .map((span) => ({ first: batchAt(span[0]), last: batchAt(span.at(-1)) }))
    .filter(({ first, last }) => first < last)
    .sort((a, b) => a.first - b.first);
  const runs: typeof crossing = [];
  for (const span of crossing) {
    const run = runs.at(-1);
    if (run && span.first <= run.last) run.last = Math.max(run.last, span.last);
    else runs.push(span);
  }
  return runs.map(({ first, last }) => {
    const names = passes.filter(({ batch }) => first <= batch && batch <= last).map(({ name }) => name);
    return { from: names[0] as string, to: names.at(-1) as string, batches: last - first + 1 };
  });
}

/** What must merge, in every shape of frame, for all of `placed` to be in tile memory. */
export function mergesNeeded(graph: FrameGraph, placed: Candidate[]): Merge[] {
  const own = mergesFor(
    graph,
    placed.map(({ resource }) => resource.touches),
  );
  const standIns = placed.flatMap((candidate) => candidate.standIns);
  const others = graph.others.flatMap((shape) => {
    const spans = standIns.filter((each) => each.shape === shape).flatMap(({ accesses }) => accesses.map(reachOf));
    return mergesFor(shape.graph, spans)
      .filter(({ from, to }) => !own.some((merge) => merge.from === from && merge.to === to))
      .map((merge) => ({ ...merge, frames: shape.which }));
  });
  return [...own, ...others];
}
