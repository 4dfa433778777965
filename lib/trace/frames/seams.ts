// Where runs of an app were joined in one file. A run may stop anywhere in a frame, so what spans a seam is no frame.
import type { Kinds } from '../surfaces/kinds.js';
import { best } from '../surfaces/ranking.js';
import type { Execution } from '../surfaces/shape.js';
import { findPattern, type Pattern } from './pattern.js';

const countOf = ({ number, clockMs }: Execution): number => number ?? clockMs ?? Number.NaN;

/** A run begins where the surfaces' numbers or the clock go back. */
function runsOf(sample: readonly Execution[]): Execution[][] {
  const starts = [...sample.keys()].filter((index) => {
    const [before, line] = [sample[index - 1], sample[index] as Execution];
    return !before || countOf(line) < countOf(before);
  });
  return starts.map((start, index) => sample.slice(start, starts[index + 1]));
}

/** The frame of the longest run, where that is the whole sample's frame less what a seam added to it. */
export function patternAcrossSeams(sample: readonly Execution[], kinds: Kinds): Pattern | undefined {
  const whole = findPattern(sample, kinds);
  const longest = best(runsOf(sample), ({ length }) => length) ?? [];
  const own = longest.length < sample.length ? findPattern(longest, kinds) : undefined;
  if (!own) return whole;
  const lines = whole ? sample.filter((line) => whole.kinds.includes(whole.kindOf(line))) : sample;
  const isShorter = own.kinds.length < (whole?.kinds ?? sample).length;
  return isShorter && lines.every((line) => own.kinds.includes(own.kindOf(line))) ? own : whole;
}
