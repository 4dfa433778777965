// Layouts that are found quickly and prove nothing.
import { roundUp } from '../base/numbers.js';
import type { Budget } from './budget.js';
import { type Item, type Layout, overlapInTime, type Problem, totalWeight } from './problem.js';

export function lowestOffset(item: Item, layout: Layout): number {
  const taken: [number, number][] = [];
  for (const [other, offset] of layout) if (overlapInTime(item, other)) taken.push([offset, offset + other.size]);
  let offset = 0;
  for (const [start, end] of taken.sort((a, b) => a[0] - b[0])) {
    if (offset + item.size <= start) break;
    offset = Math.max(offset, roundUp(end, item.step));
  }
  return offset;
}

function keepsCeilings(problem: Problem, layout: Layout): boolean {
  const ceiling = problem.ceilings([...layout.keys()]);
  return [...layout].every(([item, offset]) => offset + item.size <= ceiling(item));
}

/** Adds to `layout`, in order, each item that fits, as low as it can go. */
export function firstFit(problem: Problem, order: readonly Item[], layout: Layout = new Map()): Layout {
  for (const item of order) {
    if (layout.has(item)) continue;
    const offset = lowestOffset(item, layout);
    if (offset + item.size > problem.ownCeiling(item)) continue;
    layout.set(item, offset);
    if (problem.coupled && !keepsCeilings(problem, layout)) layout.delete(item);
  }
  return layout;
}

export function descending(items: readonly Item[], key: (item: Item) => number): Item[] {
  return items
    .map((item) => ({ item, rank: key(item) }))
    .sort((a, b) => b.rank - a.rank || a.item.block - b.item.block)
    .map(({ item }) => item);
}

export const span = ({ first, last }: Item): number => last - first + 1;

/** Takes out the items near a random one and refills the gap in a shuffled order, keeping whatever is no worse. */
export function improve(
  problem: Problem,
  start: Layout,
  random: () => number,
  budget: Budget,
  keep: (layout: Layout) => void,
): void {
  const { items } = problem;
  let current = start;
  for (;;) {
    budget.spend(items.length);
    const centre = items[Math.floor(random() * items.length)] as Item;
    const pass = centre.first + Math.floor(random() * span(centre));
    const [reach, share, bias] = [random() * 3, 0.3 + random(), random()];
    const removed = [...current.keys()].filter(
      ({ first, last }) => first - reach <= pass && pass <= last + reach && random() < share,
    );
    const next = new Map(current);
    for (const item of removed) next.delete(item);
    const near = items.filter((item) => !next.has(item) && removed.some((other) => overlapInTime(item, other)));
    budget.spend((near.length * next.size) >> 3);
    firstFit(
      problem,
      descending(near, (item) => ((0.6 + random()) * item.weight) / (item.size * span(item)) ** bias),
      next,
    );
    if (totalWeight(next.keys()) >= totalWeight(current.keys())) {
      current = next;
      keep(next);
    }
  }
}
