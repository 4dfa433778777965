/** Thrown through a search when its budget ends. */
export const EXHAUSTED = Symbol('exhausted');

const STEPS_BETWEEN_CLOCK_READS = 256;

/**
 * Searches are given steps, not time, so that what they find does not depend on the machine. The clock can only
 * end the whole solve.
 */
export class Budget {
  readonly #deadline: number;
  #steps: number;
  #untilClock = 0;

  constructor(steps: number, deadline: number) {
    this.#steps = steps;
    this.#deadline = deadline;
  }

  spend(steps: number = 1): void {
    this.#steps -= steps;
    this.#untilClock -= steps;
    if (this.#steps < 0) throw EXHAUSTED;
    if (this.#untilClock > 0) return;
    this.#untilClock = STEPS_BETWEEN_CLOCK_READS;
    if (performance.now() > this.#deadline) throw EXHAUSTED;
  }

  /** What `search` gives, or `undefined` if a budget ended first. */
  static attempt<T>(search: () => T): T | undefined {
    try {
      return search();
    } catch (thrown) {
      if (thrown === EXHAUSTED) return undefined;
      throw thrown;
    }
  }
}

/** Numbers from 0 up to 1, the same on every run: the minimal standard generator of Park and Miller. */
export function sequence(): () => number {
  let state = 20_250_505;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
