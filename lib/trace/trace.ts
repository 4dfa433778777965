// A trace read as a frame: its passes in order, its device, and what is wrong.
import { invalid } from '../base/tilekit-error.js';
import { listed } from '../base/words.js';
import { type ExplainedSurface, type ExplainOptions, explainSurfaces, type Identity } from './explain/explain.js';
import { fromFrameStart } from './explain/frame-start.js';
import { adviceOn } from './findings/advice.js';
import type { TraceFinding } from './findings/finding.js';
import { findAll } from './findings/rules.js';
import type { Passes } from './frames/pass-collector.js';
import type { FoundStretch } from './frames/stretch-finder.js';
import type { TraceProblem } from './sources/problems.js';
import type { MeasuredSurface } from './surfaces/measurements.js';
import { best } from './surfaces/ranking.js';
import { timesOf, type Verdict, verdictOn } from './verdict.js';

/** One pass, over all the frames that drew it. */
export type Surface = ExplainedSurface;

export interface FrameSurface extends Surface {
  /** Its position in `surfaces`. */
  surface: number;
  /** Its `medianAppMs` as a share of `frameMs`, 0 to 1. */
  share: number;
}

/** The frames of a trace that are alike, such as those of a menu, wherever they come. */
export interface Stretch {
  /** From 1, in the order in which they first come. */
  number: number;
  /** Where it first begins. */
  line: number;
  frameCount: number;
  passCount: number;
  busyMs: number;
}

export interface Trace extends Identity, Verdict {
  source: 'ovrgpuprofiler' | 'turnip';
  /** The number of the stretch that is judged. All but `problems` and `impossibleTimes` is of that one alone. */
  stretch: number;
  /** Of `stretchCount`, the sixteen in which the GPU worked longest. */
  stretches: Stretch[];
  stretchCount: number;
  /** In the order that they first appear. */
  surfaces: Surface[];
  /** One frame's surfaces in order. */
  frame: FrameSurface[];
  /** How many frames the stretch holds. Where nothing repeats it is 1, and `frame` is all of it. */
  frameCount: number;
  /** Largest first. */
  findings: TraceFinding[];
  /** The first hundred lines that start like a surface and could not be read in full. */
  problems: TraceProblem[];
  problemCount: number;
  /** How many times run backwards or are too long to be true. They are not used. */
  impossibleTimes: number;
}

type OfWholeFile = 'problems' | 'problemCount' | 'impossibleTimes' | 'stretchCount';

function judge(passes: Passes, options: ExplainOptions): Omit<Trace, OfWholeFile | 'stretch' | 'stretches'> {
  const { frameCount, marked, transferKinds } = passes;
  const { surfaces, ...identity } = explainSurfaces(passes.surfaces, options);
  const positions = new Map(passes.surfaces.map((surface, position) => [surface, position]));
  const explain = (surface: MeasuredSurface): ExplainedSurface =>
    surfaces[positions.get(surface) ?? -1] as ExplainedSurface;
  const leadIns = new Map([...passes.leadIns].map(([surface, before]) => [explain(surface), before.map(explain)]));
  const order = frameCount > 1 && !marked ? fromFrameStart(passes.frame.map(explain)) : passes.frame.map(explain);
  const verdict = verdictOn(order, passes);
  const { frameMs, busyMs, transferMs } = verdict;
  const found = findAll({
    surfaces,
    frame: order,
    frameCount,
    busyMs,
    transferMs,
    transferKinds,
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

/** Judges the stretch that is `wanted`, or else the one in which the GPU worked longest. */
export function analyse(
  found: readonly FoundStretch[],
  wanted: number | undefined,
  options: ExplainOptions,
): Omit<Trace, OfWholeFile> {
  const stretches = found.map(({ number, line, passes }): Stretch => {
    const { frameCount, frame } = passes;
    return { number, line, frameCount, passCount: frame.length, busyMs: timesOf(passes).busyMs };
  });
  // Without times, the most passes stand for the most work.
  const longest = best(stretches, ({ frameCount, passCount, busyMs }) => frameCount * (busyMs || passCount * 1e-9));
  const chosen = found.find(({ number }) => number === (wanted ?? longest?.number));
  if (!chosen) {
    const numbers = stretches.map(({ number }) => number);
    throw invalid(
      `There is no stretch ${wanted}. This trace has ${numbers.length > 1 ? '' : 'only '}${listed(numbers)}.`,
    );
  }
  return { ...judge(chosen.passes, options), stretch: chosen.number, stretches };
}
