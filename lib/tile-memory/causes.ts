// Why contents are gone from tile memory.
import { formatBytes } from '../base/words.js';
import { labelOf, type QueueSubject, quoted, type Subject } from './subjects.js';

/** What the program itself does to give contents up. They would be as undefined in ordinary memory. */
export type Discard =
  /** `op` and `value` are spelled as the program spells them: `stencil load` and `DONT_CARE`. */
  | { kind: 'not-loaded' | 'not-stored'; command: Subject; op: string; value: string }
  | { kind: 'initial-layout'; command: Subject }
  | { kind: 'barrier'; label: string | undefined };

/** A batch has its position in a submit of several. A string is the library's label for one. */
export type Scope = string | { of: 'batch' | 'submit'; position?: number };

export type Cause = (
  | Discard
  | { kind: 'never-written' }
  | { kind: 'partly-written'; writer: Subject }
  | { kind: 'overwritten'; command: Subject; alias: Subject }
  /** The alias was taken from the layout `UNDEFINED`, which may write its memory. */
  | { kind: 'alias-transition'; alias: Subject; label: string | undefined }
  | { kind: 'not-covered'; command: Subject; end: number; bound: number }
  | { kind: 'scope-ended'; scope: Scope; writer: Subject }
) & {
  /** It happened in an earlier submit, on the same queue unless one is named. */
  earlier?: { queue?: QueueSubject };
};

/** Whether it is particular to tile memory. */
export function isOfTileMemory({ kind }: Cause): boolean {
  return kind === 'overwritten' || kind === 'alias-transition' || kind === 'not-covered' || kind === 'scope-ended';
}

/** Rounded sizes, unless rounding would make two that differ look the same. */
function distinguish(a: number, b: number): [string, string] {
  return formatBytes(a) === formatBytes(b) ? [`${a} bytes`, `${b} bytes`] : [formatBytes(a), formatBytes(b)];
}

function scopeLabel(scope: Scope): string {
  if (typeof scope === 'string') return scope;
  return scope.position ? `batch ${scope.position} of its submit` : `its ${scope.of}`;
}

const barrierIn = (label: string | undefined): string => (label ? `a barrier in ${quoted(label)}` : 'a barrier');

/** It goes on from "It". */
function predicateOf(cause: Cause): string {
  switch (cause.kind) {
    case 'not-loaded':
      return `was not loaded in ${labelOf(cause.command)}, where its ${cause.op} op is ${cause.value}. Load or clear it.`;
    case 'not-stored':
      return `was not stored by ${labelOf(cause.command)}. Give it the ${cause.op} op ${cause.value} there.`;
    case 'initial-layout':
      return `was discarded by ${labelOf(cause.command)}, whose initial layout for it is UNDEFINED.`;
    case 'barrier':
      return `was discarded by ${barrierIn(cause.label)}, whose old layout for it is UNDEFINED.`;
    case 'never-written':
      return 'has never been written. Write it earlier in this batch.';
    case 'partly-written':
      return `has been written only in part, last by ${labelOf(cause.writer)}. Clear it first, or read only what was written.`;
    case 'overwritten':
      return `was overwritten in ${labelOf(cause.command)} by ${labelOf(cause.alias)}, which aliases it. Give the two ranges that do not overlap.`;
    case 'alias-transition':
      return `shares its range with ${labelOf(cause.alias)}, which ${barrierIn(cause.label)} took from the layout UNDEFINED. Move that barrier after the read.`;
    case 'not-covered': {
      const [end, bound] = distinguish(cause.end, cause.bound);
      return `was discarded in ${labelOf(cause.command)}: it ends at ${end} and ${cause.bound > 0 ? bound : 'nothing'} was bound. Bind an allocation that covers it.`;
    }
    case 'scope-ended':
      return `was discarded when ${scopeLabel(cause.scope)} ended, after ${labelOf(cause.writer)} wrote it. Write and read it in one batch, or keep it in ordinary memory.`;
  }
}

/** Sentences about a resource that was just named. */
export function causeText(cause: Cause): string {
  if (!cause.earlier) return `It ${predicateOf(cause)}`;
  const { queue } = cause.earlier;
  const where = queue
    ? `on ${labelOf(queue)}, and each queue has its own tile memory. There`
    : 'in an earlier submit, where';
  return `It was last used ${where} it ${predicateOf(cause)}`;
}
