// An upper bound by Lagrangian decomposition. Each item's weight is shared out among the loads that it is part of,
// and each load is then a knapsack of its own, solved exactly. Their sum is a bound for any sharing.
import type { Budget } from './budget.js';
import type { Load } from './loads.js';
import type { Item } from './problem.js';

/** A heap of more units than this is counted in coarser ones, rounded down, which keeps the bound true. */
const MAX_COLUMNS = 1024;
const MAX_CELLS = 8_000_000;

export interface Knapsack {
  items: Item[];
  capacity: number;
  grain: number;
  columns: number;
  shares: Float64Array;
  /** Row `r`, column `c`: the most that items from `r` on can add in `c` grains of room. */
  table: Float64Array;
}

const grainOf = ({ capacity }: Load): number => Math.ceil((capacity + 1) / MAX_COLUMNS);
const columnsOf = (load: Load): number => Math.floor(load.capacity / grainOf(load)) + 1;

export function tableCells(loads: readonly Load[]): number {
  return loads.reduce((cells, load) => cells + (load.items.length + 1) * columnsOf(load), 0);
}

export function fitsInMemory(loads: readonly Load[]): boolean {
  return tableCells(loads) <= MAX_CELLS;
}

function fill({ items, grain, columns, shares, table }: Knapsack): number {
  for (let row = items.length - 1; row >= 0; row--) {
    const size = Math.floor((items[row] as Item).size / grain);
    const share = shares[row] as number;
    const here = row * columns;
    const next = here + columns;
    table.copyWithin(here, next, next + columns);
    if (share <= 0) continue;
    for (let column = size; column < columns; column++) {
      const taken = (table[next + column - size] as number) + share;
      if (taken > (table[here + column] as number)) table[here + column] = taken;
    }
  }
  return table[columns - 1] as number;
}

/** Which items the knapsack's best choice takes. */
function choice({ items, grain, columns, table }: Knapsack): boolean[] {
  let column = columns - 1;
  return items.map(({ size }, row) => {
    const taken = table[row * columns + column] !== table[(row + 1) * columns + column];
    if (taken) column -= Math.floor(size / grain);
    return taken;
  });
}

export class Knapsacks {
  readonly all: Knapsack[];
  /** The sum of their best values. */
  bound = 0;
  readonly #items: readonly Item[];
  readonly #memberships: Float64Array;
  #pace = 1;

  /** Weights are first shared in proportion to the loads' prices. */
  constructor(items: readonly Item[], loads: readonly Load[], prices: Float64Array) {
    const floor = 1e-6 * Math.max(1e-9, ...prices);
    const costs = new Float64Array(items.length);
    this.#items = items;
    this.#memberships = new Float64Array(items.length);
    loads.forEach((load, at) => {
      for (const { id } of load.items) {
        costs[id] = (costs[id] as number) + (prices[at] as number) + floor;
        this.#memberships[id] = (this.#memberships[id] as number) + 1;
      }
    });
    this.all = loads.map((load, at) => ({
      items: load.items,
      capacity: load.capacity,
      grain: grainOf(load),
      columns: columnsOf(load),
      shares: Float64Array.from(
        load.items,
        ({ id, weight }) => (weight * ((prices[at] as number) + floor)) / (costs[id] as number),
      ),
      table: new Float64Array((load.items.length + 1) * columnsOf(load)),
    }));
    this.#fill();
  }

  /** Moves weight from the knapsacks that take an item to those that leave it. `known` is a value that can be had. */
  tighten(rounds: number, known: number, budget: Budget): void {
    let best = { bound: this.bound, shares: this.all.map(({ shares }) => shares.slice()) };
    for (let round = 0; round < rounds && this.#shift(known); round++, this.#pace *= 0.985) {
      budget.spend(1000);
      this.#fill();
      if (this.bound < best.bound) best = { bound: this.bound, shares: this.all.map(({ shares }) => shares.slice()) };
    }
    for (const [at, knapsack] of this.all.entries()) knapsack.shares = best.shares[at] as Float64Array;
    this.#fill();
  }

  #fill(): void {
    this.bound = this.all.reduce((total, knapsack) => total + fill(knapsack), 0);
  }

  /** False once the knapsacks agree. */
  #shift(known: number): boolean {
    const choices = this.all.map(choice);
    const takers = new Float64Array(this.#items.length);
    const each = (visit: (item: Item, taken: number, shares: Float64Array, row: number) => void): void => {
      for (const [at, { items, shares }] of this.all.entries()) {
        for (const [row, item] of items.entries()) visit(item, Number(choices[at]?.[row]), shares, row);
      }
    };
    // One knapsack's choice of an item, less the mean of all their choices.
    const deviation = ({ id }: Item, taken: number): number =>
      taken - (takers[id] as number) / (this.#memberships[id] as number);
    each(({ id }, taken) => {
      takers[id] = (takers[id] as number) + taken;
    });
    let norm = 0;
    each((item, taken) => {
      norm += item.size * deviation(item, taken) ** 2;
    });
    const step = (this.#pace * (this.bound - known)) / norm;
    if (norm === 0 || step <= 0) return false;
    each((item, taken, shares, row) => {
      shares[row] = (shares[row] as number) - step * item.size * deviation(item, taken);
    });
    return true;
  }
}
