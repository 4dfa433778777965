// A trace read as a frame: its passes in order, its device, and what is wrong.
import { type ExplainedSurface, type ExplainOptions, explainSurfaces, type Identity } from './explain/explain.js';
import { fromFrameStart } from './explain/frame-start.js';
import { adviceOn } from './findings/advice.js';
import type { TraceFinding } from './findings/finding.js';
import { findAll } from './findings/rules.js';
import type { Passes } from './frames/pass-collector.js';
import type { TraceProblem } from './sources/problems.js';
import type { MeasuredSurface } from './surfaces/measurements.js';
import { type Verdict, verdictOn } from './verdict.js';

/** One pass, over all the frames that drew it. */
export type Surface = ExplainedSurface;

export interface FrameSurface extends Surface {
  /** Its position in `surfaces`. */
  surface: number;
  /** Its `medianAppMs` as a share of `frameMs`, 0 to 1. */
  share: number;
}

export interface Trace extends Identity, Verdict {
  source: 'ovrgpuprofiler' | 'turnip';
  /** In the order that they first appear. */
  surfaces: Surface[];
  /** One frame's surfaces in order. */
  frame: FrameSurface[];
  /** How many frames the trace holds. Where nothing repeats it is 1, and `frame` is the whole trace. */
  frameCount: number;
  /** Largest first. */
  findings: TraceFinding[];
  /** The first hundred lines that start like a surface and could not be read in full. */
  problems: TraceProblem[];
  problemCount: number;
}

export function analyse(passes: Passes, options: ExplainOptions): Omit<Trace, 'problems' | 'problemCount'> {
  const { frameCount, marked } = passes;
  const { surfaces, ...identity } = explainSurfaces(passes.surfaces, options);
  const positions = new Map(passes.surfaces.map((surface, position) => [surface, position]));
  const explain = (surface: MeasuredSurface): ExplainedSurface =>
    surfaces[positions.get(surface) ?? -1] as ExplainedSurface;
  const leadIns = new Map([...passes.leadIns].map(([surface, before]) => [explain(surface), before.map(explain)]));
  const order = frameCount > 1 && !marked ? fromFrameStart(passes.frame.map(explain)) : passes.frame.map(explain);
  const verdict = verdictOn(order, passes);
  const { frameMs, busyMs } = verdict;
  const found = findAll({
    surfaces,
    frame: order,
    frameCount,
    busyMs,
    leadInOf: (surface) => leadIns.get(surface) ?? [],
  });
  const frame = order.map(
    (pass): FrameSurface => ({
      surface: surfaces.indexOf(pass),
      share: frameMs > 0 ? pass.medianAppMs / frameMs : 0,
      ...pass,
    }),
  );
  const findings = found.map((finding) => ({ ...finding, advice: adviceOn(finding, { surfaces, frame, busyMs }) }));
  const source = surfaces.some(({ turnip }) => turnip) ? 'turnip' : 'ovrgpuprofiler';
  return { source, ...identity, frameCount, ...verdict, frame, findings, surfaces };
}
