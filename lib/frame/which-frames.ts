import { listed, plural } from '../base/words.js';

export const MAX_SHAPES = 256;

/** Some frames of a capture: the numbers of the first few, and how many there are. */
export interface WhichFrames {
  frames: number[];
  count: number;
}

/** As `frame 2`, `frames 2 and 4`, or `frames 2, 4, 6, 8 and 30 more`. */
export function describeFrames({ frames, count }: WhichFrames): string {
  const more = count > frames.length ? [`${count - frames.length} more`] : [];
  return `${count === 1 ? 'frame' : 'frames'} ${listed([...frames, ...more])}`;
}

/** As a clause. */
export function describeUnjudged(count: number): string {
  return `The capture has more shapes of frame than the ${MAX_SHAPES} that tilekit keeps, or larger ones, and ${plural(count, 'frame')} had no say`;
}
