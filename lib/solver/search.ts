// Solves one problem in rounds of growing effort.
//
// The heaviest selection whose loads fit is an upper bound, and nearly always packs, which proves it optimal. Where
// it does not, a smallest part of it that cannot pack is ruled out and the selection is made again.
import { memo } from '../base/memo.js';
import { Budget, sequence } from './budget.js';
import { descending, firstFit, improve, span } from './greedy.js';
import { fitsInMemory, Knapsacks } from './knapsacks.js';
import { bindingLoads, type Load, priceLoads, wholeBound } from './loads.js';
import { Packer } from './packer.js';
import { type Item, type Layout, type Problem, totalWeight } from './problem.js';
import { Selector } from './selector.js';

/** The exact searches recurse once or twice for each item. */
const MAX_EXACT_ITEMS = 700;

/** Steps in the first round. Each round doubles them. */
const SELECT_STEPS = 40_000;
const PACK_STEPS = 4_000;
const IMPROVE_STEPS = 10_000;
const TIGHTEN_ROUNDS = 10;
const PACK_TRIES = 4;
const SELECTIONS = 8;
const KEPT_PACKERS = 64;

export class Search {
  readonly problem: Problem;
  layout: Layout = new Map();
  weight = 0;
  /** No layout weighs more. */
  bound: number;
  readonly #deadline: number;
  readonly #random = sequence();
  readonly #loads: Load[];
  readonly #prices: Float64Array;
  readonly #packers = memo<Packer>(KEPT_PACKERS);
  #exact: { knapsacks: Knapsacks; selector: Selector } | undefined;
  #effort = 1;
  #needsTighterBound = false;

  /** `start` is a layout to build on. */
  constructor(problem: Problem, deadline: number, start: Layout) {
    this.problem = problem;
    this.#deadline = deadline;
    const { items } = problem;
    this.#offer(
      firstFit(
        problem,
        descending(items, (item) => item.weight),
        new Map(start),
      ),
    );
    if (performance.now() < deadline)
      this.#offer(
        firstFit(
          problem,
          descending(items, (item) => item.weight / (item.size * span(item))),
          new Map(start),
        ),
      );
    this.#loads = this.layout.size < items.length ? bindingLoads(problem) : [];
    const { prices, bound } = priceLoads(items, this.#loads, this.weight);
    this.#prices = prices;
    this.bound = wholeBound(bound);
  }

  get proved(): boolean {
    return this.weight >= this.bound;
  }

  round(): void {
    if (this.problem.items.length <= MAX_EXACT_ITEMS && fitsInMemory(this.#loads))
      Budget.attempt(() => this.#searchExactly());
    if (!this.proved)
      Budget.attempt(() =>
        improve(this.problem, this.layout, this.#random, this.#budget(IMPROVE_STEPS), (layout) => this.#offer(layout)),
      );
    this.#effort *= 2;
  }

  #budget(steps: number): Budget {
    return new Budget(steps * this.#effort, this.#deadline);
  }

  #offer(layout: Layout): void {
    const weight = totalWeight(layout.keys());
    if (weight >= this.weight) [this.layout, this.weight] = [layout, weight];
  }

  #prepare(): Selector {
    const { items } = this.problem;
    if (this.#exact) {
      const { knapsacks, selector } = this.#exact;
      if (this.#needsTighterBound)
        knapsacks.tighten(
          Math.min(100, TIGHTEN_ROUNDS * this.#effort),
          this.weight - selector.freeWeight,
          this.#budget(Infinity),
        );
    } else {
      const knapsacks = new Knapsacks(items, this.#loads, this.#prices);
      this.#exact = { knapsacks, selector: new Selector(items, this.#loads, knapsacks.all) };
    }
    const { knapsacks, selector } = this.#exact;
    this.bound = Math.min(this.bound, wholeBound(knapsacks.bound + selector.freeWeight + 1e-3));
    return selector;
  }

  #searchExactly(): void {
    const selector = this.#prepare();
    const budget = this.#budget(SELECT_STEPS);
    // Selections that could be neither packed nor refuted are set aside for this round, and keep the bound up.
    const undecided: (() => void)[] = [];
    try {
      for (let selection = 0; selection < SELECTIONS * this.#effort && !this.proved; selection++) {
        const finished = Budget.attempt(() => selector.search(this.weight, budget) ?? true);
        const { best } = selector;
        this.#needsTighterBound = !finished;
        if (finished && undecided.length === 0)
          this.bound = Math.min(this.bound, best ? totalWeight(best) : this.weight);
        if (!best) return;
        const packed = this.#pack(best, this.#effort);
        this.#offer(packed ?? this.#salvage(best));
        if (packed === undefined && finished) this.#packAllButOne(best);
        if (packed || !finished || undecided.length > 1) return;
        if (packed === null) selector.forbid(this.#smallestConflict(best));
        else undecided.push(selector.forbid(best));
      }
    } finally {
      for (const allowAgain of undecided) allowAgain();
    }
  }

  /** Null where the items cannot pack, and undefined where the steps ran out. A search that stalls often ends at once in another order. */
  #pack(items: Item[], effort: number, tries: number = PACK_TRIES): Layout | null | undefined {
    if (performance.now() > this.#deadline) return undefined;
    const packer = this.#packers(`${items.map(({ id }) => id)}`, () => new Packer(items, this.problem.ceilings(items)));
    for (let attempt = 0; attempt < tries * Math.sqrt(effort); attempt++) {
      const noise = attempt === 0 && effort === 1 ? 0 : 1;
      const rank = (item: Item): number =>
        span(item) * (attempt % 2 === 0 ? 1 : item.size) * (1 + noise * this.#random()) + item.size / (item.size + 1);
      const layout = Budget.attempt(() =>
        packer.pack(rank, new Budget(PACK_STEPS * Math.sqrt(effort) + items.length ** 2, this.#deadline)),
      );
      if (layout !== undefined) return layout;
    }
    return undefined;
  }

  /** As much of a selection as first fit can place, topped up from the rest. */
  #salvage(items: Item[]): Layout {
    return firstFit(this.problem, [
      ...descending(items, (item) => item.size * span(item)),
      ...descending(this.problem.items, (item) => item.weight),
    ]);
  }

  /** Keeps the best layout close to the bound while a selection is undecided. */
  #packAllButOne(items: Item[]): void {
    for (const item of descending(items, ({ weight }) => -weight)) {
      if (totalWeight(items) - item.weight <= this.weight) return;
      this.#offer(
        this.#pack(
          items.filter((other) => other !== item),
          1,
          1,
        ) ?? new Map(),
      );
    }
  }

  #smallestConflict(items: Item[]): Item[] {
    let conflict = items;
    for (const item of descending(items, ({ size }) => -size)) {
      const rest = conflict.filter((other) => other !== item);
      if (this.#pack(rest, 1, 1) === null) conflict = rest;
    }
    return conflict;
  }
}
