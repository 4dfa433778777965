import type { FindingKind } from '../../findings/kinds.js';
import type { ExplainedSurface } from '../explain/explain.js';
import type { Placed, Sources } from '../explain/handover.js';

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
    | 'foveation-lost'
    | 'unfoveated'
    | 'unseen-window'
    | 'heavy-binning'
  >;
  /** A position in `surfaces`. */
  surface: number;
  /** The time at stake in each frame. docs/trace.md says what each kind counts. */
  ms: number;
  /** The trace shows it. Otherwise `advice` says what to check first. */
  certain: boolean;
  advice: string;
}

/** A finding on one pass, with its cost in one execution. */
export type Found = Omit<TraceFinding, 'surface'>;

/** One pass, with what a rule may ask of the rest of the trace. */
export interface Subject extends Placed {
  sourcesOf(surface: ExplainedSurface): Sources;
  /** Whether a later pass, in any frame, loads the depth that this one stores. */
  depthIsLoaded: boolean;
  /** The time of the whole frame. */
  busyMs: number;
  /** Whether any pass of the frame is an eye buffer's. */
  hasEyes: boolean;
  /** Surfaces as the advice names them. */
  name(...surfaces: ExplainedSurface[]): string;
}

export const sentences = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
