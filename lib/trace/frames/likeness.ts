// Whether two runs of a trace's lines are of like frames, and where one sort of frame gives way to another.
import { groupBy } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { Kinds } from '../surfaces/kinds.js';
import { type Execution, weightOf } from '../surfaces/shape.js';

/** Each kind of pass, with its time divided by the number of all the passes. */
export type Mix = Map<string, number>;

/** Two mixes are alike if they share more than this of the time. Frames that only take longer differ from 1.7×. */
export const ALIKE = 0.6;
/** So many of the slowest executions of a kind are taken for hitches, if it has four times as many. */
const HITCHES = 2;

/** Each line's kind, and its time without any hitch. */
function weighed(lines: readonly Execution[]): { kind: string; ms: number }[] {
  const kinds = new Kinds(lines);
  const all = lines.map((line) => ({ kind: kinds.of(line), ms: weightOf(line) }));
  for (const like of groupBy(all, ({ kind }) => kind).values()) {
    const slowest = like.sort((a, b) => b.ms - a.ms).slice(0, Math.min(HITCHES, like.length >> 2) + 1);
    for (const line of slowest) line.ms = slowest.at(-1)?.ms ?? 0;
  }
  return all;
}

export function mixOf(lines: readonly Execution[]): Mix {
  const mix: Mix = new Map();
  for (const { kind, ms } of weighed(lines)) mix.set(kind, (mix.get(kind) ?? 0) + ms / lines.length);
  return mix;
}

/** The share of their time that two mixes have in common, 0 to 1. */
export function likenessOf(a: Mix, b: Mix): number {
  const pairs = [...new Set([...a.keys(), ...b.keys()])].map((kind) => [a.get(kind) ?? 0, b.get(kind) ?? 0]);
  const all = sum(pairs.map((pair) => Math.max(...pair)));
  return all > 0 ? sum(pairs.map((pair) => Math.min(...pair))) / all : 1;
}

/** The position, of those that are `allowed`, that best parts the lines into two mixes, by least squares. */
export function changeIn(lines: readonly Execution[], allowed: (position: number) => boolean): number {
  const all = weighed(lines);
  /** For each count, the sum over the kinds of the square of their time in so many lines, divided by that count. */
  const fits = (some: typeof all): number[] => {
    const times = new Map<string, number>();
    let squares = 0;
    return some.map(({ kind, ms }, index) => {
      const time = times.get(kind) ?? 0;
      times.set(kind, time + ms);
      squares += (time + ms) ** 2 - time ** 2;
      return squares / (index + 1);
    });
  };
  const [before, after] = [fits(all), fits([...all].reverse()).reverse()];
  let [change, bestFit] = [lines.length, -1];
  for (let position = 1; position < lines.length; position++) {
    const fit = (before[position - 1] as number) + (after[position] as number);
    if (fit > bestFit && allowed(position)) [change, bestFit] = [position, fit];
  }
  return change;
}
