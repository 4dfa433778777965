// The picture in which the packer works. Time runs across it in columns, and offsets run up it, so an item is a box as
// wide as its lifetime and as tall as its size. The skyline is how high each column is filled.
import { roundUp } from '../base/numbers.js';
import type { Item } from './problem.js';

/** An item as a box. */
export interface Box {
  item: Item;
  /** Its first and last columns. */
  first: number;
  last: number;
  size: number;
  /** Its top may not pass this. */
  ceiling: number;
  /** The lowest offset at which it could lie on the present skyline. */
  floor: number;
  /** Where it lies, once it is placed. */
  offset: number;
}

export interface Skyline {
  heights: number[];
  /** For each column, how much more may be left empty before the remaining boxes cannot fit. */
  slack: number[];
}

/** A pass needs no column if all that is alive in it is also alive in another, so only the other passes get one. */
export function toBoxes(items: readonly Item[], ceiling: (item: Item) => number): Box[] {
  const columns: number[] = [];
  for (const pass of items.map(({ last }) => last).sort((a, b) => a - b)) {
    const hasNewcomer = items.some(({ first }) => first > (columns.at(-1) ?? -1) && first <= pass);
    if (hasNewcomer) columns.push(pass);
  }
  return items.map((item) => {
    const first = columns.findIndex((pass) => pass >= item.first);
    const last = columns.filter((pass) => pass <= item.last).length - 1;
    return { item, first, last, size: item.size, ceiling: ceiling(item), floor: 0, offset: 0 };
  });
}

/**
 * Sets each box's `floor` on the heights `filled`, and lifts each column to the lowest floor above it, since nothing can
 * use the gap beneath. Undefined where the boxes can no longer fit.
 */
export function skylineUnder(boxes: Box[], filled: number[]): Skyline | undefined {
  for (const box of boxes) {
    let floor = 0;
    for (let column = box.first; column <= box.last; column++) floor = Math.max(floor, filled[column] ?? 0);
    box.floor = roundUp(floor, box.item.step);
    if (box.floor + box.size > box.ceiling) return undefined;
  }
  const heights = new Array<number>(boxes.reduce((most, { last }) => Math.max(most, last + 1), 0)).fill(0);
  const [slack, highestCeilings, totalSizes] = [heights.slice(), heights.slice(), heights.slice()];
  // Going down by floor, the boxes seen so far must all fit between this floor and the highest of their ceilings.
  const highestFirst = [...boxes].sort((a, b) => b.floor - a.floor || a.ceiling - b.ceiling);
  for (const { first, last, size, floor, ceiling } of highestFirst) {
    for (let column = first; column <= last; column++) {
      const total = (totalSizes[column] as number) + size;
      const top = Math.max(highestCeilings[column] as number, ceiling);
      if (floor + total > top) return undefined;
      totalSizes[column] = total;
      highestCeilings[column] = top;
      heights[column] = floor;
      slack[column] = top - floor - total;
    }
  }
  return { heights, slack };
}

/** The runs of level columns, from `start` on, that have no lower neighbour. */
export function valleysOf(heights: number[], start: number): { left: number; right: number }[] {
  const valleys = [];
  for (let left = start, right = start; left < heights.length; left = ++right) {
    const level = heights[left] as number;
    while (heights[right + 1] === level) right++;
    const before = left > start ? (heights[left - 1] as number) : Infinity;
    if (before > level && (heights[right + 1] ?? Infinity) > level) valleys.push({ left, right });
  }
  return valleys;
}
