import type { FindingKind } from '../findings/kinds.js';
import type { CaptureId } from '../frame/frame.js';
import type { Change } from './words/changes.js';
import type { Doubt } from './words/doubts.js';
import type { Reason } from './words/reasons.js';

export type AuditFindingKind = Extract<
  FindingKind,
  | 'needless-store'
  | 'needless-load'
  | 'clear-then-load'
  | 'split-pass'
  | 'separate-resolve'
  | 'idle-attachment'
  | 'dead-pass'
  | 'needless-copy'
  | 'could-be-subpass'
  | 'needless-samples'
  | 'sampled-samples'
  | 'untiled-pass'
>;

/** A finding before its sentences are written. */
export type Finding = Omit<AuditFinding, 'advice' | 'doubt'>;

/** Traffic that a frame could do without, and the change that removes it. */
export interface AuditFinding {
  kind: AuditFindingKind;
  /** The name of the pass to look at first. */
  pass: string;
  /** The attachment, by the name that the pass has for it. */
  resource: string;
  /** What the change saves in each frame. */
  bytes: number;
  /** Whether the frame proves that the change leaves the picture as it is. */
  certain: boolean;
  /** What was seen, what to do, and what to check first. Each is a `kind` with its subjects, which go by name. */
  reasons: Reason[];
  changes: Change[];
  doubts: Doubt[];
  /** All three in sentences. */
  advice: string;
  /** The `doubts` in sentences. Only a finding that is not certain has one. */
  doubt?: string;
  /** It rests on a guess at what a pass reads unseen, so it comes after all the others. */
  guess?: true;
  /** Where only one of an attachment's depth and stencil is meant. */
  aspect?: 'depth' | 'stencil';
  /** From a capture: the call that begins `pass`, and the image of `resource`. */
  call?: CaptureId;
  handle?: CaptureId;
  /** The position of `pass` in the frame, since two passes may share a name. */
  position: number;
  /** The positions of the other passes that the change takes in. */
  others: number[];
  /** The positions of passes whose own certain findings must be followed before this one. */
  after?: number[];
}
