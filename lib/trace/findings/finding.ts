import type { FindingKind } from '../../findings/kinds.js';
import type { ExplainedSurface } from '../explain/explain.js';
import type { Placed, Sources } from '../explain/handover.js';
import type { Aspect } from '../surfaces/shape.js';

/** What a finding rests on, besides the figures of its own surface. Other passes go by their positions in `surfaces`. */
export type Evidence =
  /** It goes on from `from`. `copies` are those of the passes `between` that may sample the first part. */
  | { case: 'resumed'; from: number; between: number[]; copies: number[]; computeMs?: number }
  /** `foveated` is the pass that it resumes, may resume, or feeds. */
  | { case: 'resumes-foveated' | 'follows-foveated' | 'feeds-foveated'; foveated: number }
  | { case: 'all-bins'; output?: number }
  /** `twin` loads the same, so either may be the first. */
  | { case: 'load'; aspects: Aspect[]; twin?: number; mayBeTexture: boolean }
  /** The shaders of `readers` may sample it, and `loader` may come later. */
  | { case: 'depth-store'; readers: number[]; loader?: number }
  | { case: 'effect-stores-depth' | 'effect-has-depth' | 'effect-has-samples' }
  | { case: 'untiled'; isEye: boolean; likeliest: UntiledGuess; previous?: number }
  /** `kinds` are the driver's names for the costliest. */
  | { case: 'copies'; kinds: string[] }
  | { case: 'wide-color' | 'window' | 'binning' | 'many-draws' };

/** What an untiled pass looks like, where the driver gives no reason. */
export type UntiledGuess = 'subpass' | 'no-depth' | 'effect' | 'overlay' | 'unknown';

export interface TraceFinding {
  kind: Extract<
    FindingKind,
    | 'split-pass'
    | 'needless-load'
    | 'needless-store'
    | 'idle-attachment'
    | 'needless-samples'
    | 'wide-color'
    | 'direct-mode'
    | 'many-draws'
    | 'foveation-lost'
    | 'unfoveated'
    | 'unseen-window'
    | 'heavy-binning'
    | 'heavy-copies'
  >;
  /** A position in `surfaces`. */
  surface: number;
  /** The time at stake in each frame. docs/trace.md says what each kind counts. */
  ms: number;
  /** The trace shows it. Otherwise `advice` says what to check first. */
  certain: boolean;
  evidence: Evidence;
  advice: string;
}

/** A finding on one pass, with its cost in one execution. */
export type Found = Omit<TraceFinding, 'surface' | 'advice'>;

/** One pass, with what a rule may ask of the rest of the trace. */
export interface Subject extends Placed {
  sourcesOf(surface: ExplainedSurface): Sources;
  /** Whether a later pass, in any frame, loads the depth that this one stores. */
  depthIsLoaded: boolean;
  /** The time of the whole frame. */
  busyMs: number;
  /** Whether any pass of the frame is an eye buffer's. */
  hasEyes: boolean;
  positionOf(surface: ExplainedSurface): number;
}
