// What load and store ops do to the contents of one aspect of an attachment. All that follows contents asks here.
import { type Attachment, aspectOps, type Ops } from './pass.js';

/** In the order in which they happen. Exactly one of the last three holds, but for `DONT_CARE` with `NONE`. */
export interface OpEffects {
  /** The pass reads what was there. */
  loads: boolean;
  /** What was there is undefined once the pass begins. */
  discardsBefore: boolean;
  /** The pass clears it or draws to it. */
  writes: boolean;
  stores: boolean;
  /** It is undefined once the pass ends. `STORE_OP_NONE` after a write is `DONT_CARE`. */
  discardsAfter: boolean;
  /** Memory holds what it did before the pass. */
  preserves: boolean;
}

/** `drawn` says that a draw, a resolve or `vkCmdClearAttachments` is known to write the aspect. */
export function opEffects({ load, store }: Ops, drawn: boolean = false): OpEffects {
  const writes = load === 'clear' || drawn;
  return {
    loads: load === 'load',
    discardsBefore: load === 'dontCare',
    writes,
    stores: store === 'store',
    discardsAfter: store === 'dontCare' || (store === 'none' && writes),
    preserves: store === 'none' && !writes && load !== 'dontCare',
  };
}

/** Whether the pass does not even load the aspect, as with `LOAD_OP_NONE` and `STORE_OP_NONE`. */
export function isLeftAlone(ops: Ops | undefined, drawn: boolean = false): boolean {
  return ops?.load === 'none' && opEffects(ops, drawn).preserves;
}

/** Whether every aspect is preserved. */
export function isPreserved(attachment: Attachment): boolean {
  return aspectOps(attachment).every((ops) => opEffects(ops).preserves);
}
