// Finds offsets for a given set of items, or proves that there are none. skyline.ts draws the picture.
//
// Any packing can be pushed down until each box rests on another or on the ground. So the search builds upward. It
// takes a column at the bottom of a valley, and tries each box that could lie there, and then leaving a gap.
import type { Budget } from './budget.js';
import { type Item, type Layout, splitByTime } from './problem.js';
import { type Box, type Skyline, skylineUnder, toBoxes, valleysOf } from './skyline.js';

/** All that can come next in one column. */
interface Choice {
  column: number;
  /** The boxes that could lie at its present height. */
  boxes: Box[];
  /** The height that it rises to if none of them does. Absent where it has no room for such a gap. */
  gapUpTo: number | undefined;
}

/** A gap places nothing, so the search beneath it is about as large as beneath this many boxes. */
const BOXES_TO_A_GAP = 3;

function choiceAt(column: number, { heights, slack }: Skyline, inValley: Box[]): Choice {
  const level = heights[column] as number;
  const boxes: Box[] = [];
  // Above a gap comes a box that cannot lie lower anyway, or one that rests on a box beside the column.
  let next = Infinity;
  for (const box of inValley) {
    if (column < box.first || box.last < column) next = Math.min(next, box.floor + box.size);
    else if (box.floor > level) next = Math.min(next, box.floor);
    else boxes.push(box);
  }
  return { column, boxes, gapUpTo: next - level <= (slack[column] as number) ? next : undefined };
}

/** Of the columns in valleys, the one with the fewest things to try; of equals, the one with the least slack. */
function narrowestChoice(boxes: Box[], skyline: Skyline): Choice {
  let best: Choice | undefined;
  let fewest = Infinity;
  for (const { left, right } of valleysOf(skyline.heights, (boxes[0] as Box).first)) {
    const inValley = boxes.filter(({ first, last }) => first <= right && last >= left);
    for (let column = left; column <= right; column++) {
      const choice = choiceAt(column, skyline, inValley);
      const slack = skyline.slack[column] as number;
      const tries = choice.boxes.length + (choice.gapUpTo === undefined ? 0 : BOXES_TO_A_GAP) + slack / (slack + 1);
      if (tries < fewest) [best, fewest] = [choice, tries];
    }
  }
  return best as Choice;
}

const isNowhereLower = (a: number[], b: number[]): boolean =>
  a.every((height, column) => height >= (b[column] as number));

/** Packs one set of items. What a try that ran out of steps has ruled out stays ruled out for the next. */
export class Packer {
  readonly #boxes: Box[];
  /** For each set of boxes, the heights on which it cannot be packed. Nor can it be on any higher. */
  readonly #deadEnds = new Map<string, number[][]>();
  readonly #ranks: number[] = [];
  #budget!: Budget;

  constructor(items: readonly Item[], ceiling: (item: Item) => number) {
    this.#boxes = toBoxes(items, ceiling);
  }

  /** Null where the items cannot be packed. Of those that could go next, the one of highest `rank` is tried first. */
  pack(rank: (item: Item) => number, budget: Budget): Layout | null {
    this.#budget = budget;
    for (const { item } of this.#boxes) this.#ranks[item.id] = rank(item);
    return this.#packAll(this.#boxes, []) ? new Map(this.#boxes.map(({ item, offset }) => [item, offset])) : null;
  }

  /** Groups that share no column are packed apart, so that a failure in one is not found anew for each packing of another. */
  #packAll(boxes: Box[], filled: number[]): boolean {
    const smallestFirst = splitByTime(boxes).sort((a, b) => a.length - b.length);
    return smallestFirst.every((group) => this.#packGroup(group, filled));
  }

  #packGroup(boxes: Box[], filled: number[]): boolean {
    this.#budget.spend(boxes.length);
    const skyline = skylineUnder(boxes, filled);
    if (!skyline) return false;
    const { heights } = skyline;
    const set = String.fromCharCode(...boxes.map(({ item }) => item.id));
    if (this.#deadEnds.get(set)?.some((known) => isNowhereLower(heights, known))) return false;
    if (this.#tryEach(narrowestChoice(boxes, skyline), boxes, heights)) return true;
    const notImplied = (this.#deadEnds.get(set) ?? []).filter((known) => !isNowhereLower(known, heights));
    this.#deadEnds.set(set, [heights, ...notImplied]);
    return false;
  }

  #tryEach({ column, boxes, gapUpTo }: Choice, remaining: Box[], heights: number[]): boolean {
    const rankOf = ({ item }: Box): number => this.#ranks[item.id] as number;
    for (const box of boxes.sort((a, b) => rankOf(b) - rankOf(a))) {
      box.offset = heights[column] as number;
      const others = remaining.filter((other) => other !== box);
      if (this.#packAll(others, heights.slice().fill(box.offset + box.size, box.first, box.last + 1))) return true;
    }
    return gapUpTo !== undefined && this.#packGroup(remaining, heights.slice().fill(gapUpTo, column, column + 1));
  }
}
