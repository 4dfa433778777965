// What a program did wrong with tile memory, each thing once, with how often it did it.
import { type FaultText, faultText } from './fault-text.js';
import type { Fault } from './faults.js';
import { identityOf } from './subjects.js';

export interface Problem extends FaultText {
  count: number;
}

/** A `problem` is proved by the calls, and a `suspicion` is not. */
export type Certainty = 'problem' | 'suspicion';

interface Found {
  fault: Fault;
  count: number;
  /** It stands for all of its kind that came after the list was full. */
  overflows: boolean;
}

/** A program that names each frame's objects anew would otherwise grow the report for ever. */
const MAX_DISTINCT = 200;

function problemOf({ fault, count, overflows }: Found): Problem {
  const { message, ...rest } = faultText(fault);
  const lead = overflows ? 'More of this kind were found than are listed. The first of them: ' : '';
  return { ...rest, message: lead + message, count };
}

export class TileReport {
  /** The calls of `vkCmdBindTileMemoryQCOM`. */
  binds = 0;
  /** The calls of the two tile queries. */
  queries = 0;
  readonly #found = { problem: new Map<string, Found>(), suspicion: new Map<string, Found>() };
  readonly #onNew: ((found: Problem, certainty: Certainty) => void) | undefined;

  /** `onNew` hears of each problem and suspicion the first time that it is found. */
  constructor(onNew?: (found: Problem, certainty: Certainty) => void) {
    this.#onNew = onNew;
  }

  get problems(): Problem[] {
    return [...this.#found.problem.values()].map(problemOf);
  }

  get suspicions(): Problem[] {
    return [...this.#found.suspicion.values()].map(problemOf);
  }

  add(fault: Fault, certainty: Certainty = fault.doubt ? 'suspicion' : 'problem'): void {
    const all = this.#found[certainty];
    const identity = identityOf(fault);
    const overflows = all.size >= MAX_DISTINCT && !all.has(identity);
    const key = overflows ? fault.kind : identity;
    const found = all.get(key) ?? { fault, count: 0, overflows };
    all.set(key, found);
    if (found.count++ === 0) this.#onNew?.(problemOf(found), certainty);
  }
}
