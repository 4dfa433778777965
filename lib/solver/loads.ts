// The relaxation that forgets offsets: at each pass, the sizes of the chosen items must add up to what fits.
import type { Item, Problem } from './problem.js';

export interface Load {
  pass: number;
  capacity: number;
  /** The items alive there, in the problem's order. */
  items: Item[];
}

function implies(a: Load, b: Load): boolean {
  return a.capacity <= b.capacity && b.items.every(({ first, last }) => first <= a.pass && a.pass <= last);
}

/** The passes whose capacity can be exceeded, less those that another implies. */
export function bindingLoads(problem: Problem): Load[] {
  const loads: Load[] = [];
  const end = Math.max(...problem.items.map(({ last }) => last));
  for (let pass = problem.items[0]?.first ?? 0; pass <= end; pass++) {
    const items = problem.items.filter(({ first, last }) => first <= pass && pass <= last);
    const load = { pass, items, capacity: items.reduce((most, item) => Math.max(most, problem.ownCeiling(item)), 0) };
    if (items.reduce((total, { size }) => total + size, 0) <= load.capacity) continue;
    while (loads.length > 0 && implies(load, loads.at(-1) as Load)) loads.pop();
    if (loads.length === 0 || !implies(loads.at(-1) as Load, load)) loads.push(load);
  }
  return loads;
}

/** For each item, the loads that it is part of: those from `from` up to, and not including, `to`. */
export function loadRanges(items: readonly Item[], loads: readonly Load[]): { from: number; to: number }[] {
  const firstAfter = (pass: number): number => {
    const index = loads.findIndex((load) => load.pass > pass);
    return index < 0 ? loads.length : index;
  };
  return items.map(({ first, last }) => ({ from: firstAfter(first - 1), to: firstAfter(last) }));
}

/** The whole number that a bound proves, with room for rounding. */
export function wholeBound(bound: number): number {
  return Math.floor(bound * (1 + 1e-11) + 1e-6);
}

const PRICE_ROUNDS = 400;

/**
 * A price for a unit of each load, found by subgradient descent on the Lagrangian dual. Any prices give a true upper
 * bound: the capacities at their prices, plus every item's weight above its cost.
 */
export function priceLoads(
  items: readonly Item[],
  loads: readonly Load[],
  known: number,
): { prices: Float64Array; bound: number } {
  const ranges = loadRanges(items, loads);
  const prices = new Float64Array(loads.length);
  const [before, change, excess] = [0, 0, 0].map(() => new Float64Array(loads.length + 1)) as [
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  let best = { prices: prices.slice(), bound: Infinity };
  let pace = 2;
  for (let round = 0; round < PRICE_ROUNDS; round++, pace *= 0.985) {
    let bound = 0;
    loads.forEach(({ capacity }, at) => {
      before[at + 1] = (before[at] as number) + (prices[at] as number);
      bound += capacity * (prices[at] as number);
    });
    change.fill(0);
    for (const { id, size, weight } of items) {
      const { from, to } = ranges[id] as { from: number; to: number };
      const gain = weight - size * ((before[to] as number) - (before[from] as number));
      if (gain <= 0) continue;
      bound += gain;
      change[from] = (change[from] as number) + size;
      change[to] = (change[to] as number) - size;
    }
    if (bound < best.bound) best = { prices: prices.slice(), bound };
    let [used, norm] = [0, 0];
    loads.forEach(({ capacity }, at) => {
      used += change[at] as number;
      excess[at] = prices[at] === 0 ? Math.max(0, used - capacity) : used - capacity;
      norm += (excess[at] as number) ** 2;
    });
    if (norm === 0 || bound <= known) break;
    const step = (pace * (Math.min(bound, 1.5 * best.bound) - known)) / norm;
    for (let at = 0; at < prices.length; at++)
      prices[at] = Math.max(0, (prices[at] as number) + step * (excess[at] as number));
  }
  return best;
}
