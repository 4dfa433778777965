// Finds the largest size that takes no more than so many tiles. It knows tiles only by asking, so it serves a driver too.
import { TileKitError } from '../../base/tilekit-error.js';
import type { PassDescription } from '../description/pass.js';
import type { Size, Tile, TileSource } from '../description/tile.js';
import type { TileDevice } from '../profiles/device.js';
import { tileCount, withGrids } from '../rules/grid.js';

/** A size, and what the device answered for it. */
export interface CheckedSize extends Size {
  tileSize: Tile['tileSize'];
  count: number;
  source: TileSource;
}

/** The sizes that a search may give. */
export interface SizeRules {
  aspectTolerance: number;
  align: number;
}

/** What the device answers for the pass at another size; undefined where it will not answer. */
export type Asker = (size: Size) => CheckedSize | undefined;

const ROUNDING = 1e-12;
/** Bounds the questions put to a driver under a very loose aspect tolerance. */
const MAX_CORNERS = 64;
const FIRST_STRIDE = 8;

export const area = ({ width, height }: Size): number => width * height;

/** Asks once about `passAt` each size. A size that only the model answers does not count, unless it did for `own` too. */
export function askerFor(device: TileDevice, own: Tile, passAt: (size: Size) => PassDescription): Asker {
  const answers = new Map<string, CheckedSize | undefined>();
  const askDevice = (size: Size): CheckedSize | undefined => {
    try {
      const pass = passAt(size);
      const tiles = withGrids(pass, device.tileProperties(pass));
      const [{ tileSize, source, reason }] = tiles as [(typeof tiles)[number]];
      const stoodIn = reason !== undefined && own.reason === undefined;
      return stoodIn ? undefined : { ...size, tileSize, count: tileCount(tiles), source };
    } catch (error) {
      if (error instanceof TileKitError && (error.code === 'LIMIT_EXCEEDED' || error.code === 'VULKAN_ERROR'))
        return undefined;
      throw error;
    }
  };
  return ({ width, height }) => {
    const key = `${width} ${height}`;
    if (!answers.has(key)) answers.set(key, askDevice({ width, height }));
    return answers.get(key);
  };
}

/**
 * The greatest value from `low` to `high` that holds, given that `low` does and that failing values come last. Its
 * strides grow outward from `start`, so that nothing far beyond the answer is tried.
 */
function lastThat(low: number, high: number, holds: (value: number) => boolean, start: number = low): number {
  let [good, bad] = [low, high + 1];
  let next = Math.min(high, Math.max(low + 1, start));
  for (let stride = FIRST_STRIDE; bad - good > 1; stride *= 2) {
    const held = holds(next);
    if (held) good = next;
    else bad = next;
    const middle = Math.floor((good + bad) / 2);
    next = held ? Math.min(middle, good + stride) : Math.max(middle, bad - stride);
  }
  return good;
}

/** Within this class, widths and heights are counted in units of the alignment. */
export class SizeSearch {
  readonly #asker: Asker;
  readonly #unit: number;
  readonly #narrowest: number;
  readonly #widest: number;

  /** `shape` gives the aspect ratio to keep. */
  constructor(asker: Asker, shape: Size, { aspectTolerance, align }: SizeRules) {
    this.#asker = asker;
    this.#unit = align;
    this.#narrowest = (shape.width / shape.height) * (1 - aspectTolerance - ROUNDING);
    this.#widest = (shape.width / shape.height) * (1 + aspectTolerance + ROUNDING);
  }

  /**
   * Sizes of at most `limit` tiles lie under a staircase. This finds it by going outward from `near`, walks its corners
   * from the narrowest ratio that is allowed to the widest, and asks again about the best size under each. It asks
   * about nothing outside `box`.
   */
  largest(limit: number, box: Size, near: Size): CheckedSize | undefined {
    const units = (length: number): number => Math.floor(length / this.#unit);
    const [maxWidth, maxHeight] = [units(box.width), units(box.height)];
    if (maxWidth === 0) return undefined;
    const within = (width: number, height: number): boolean => (this.#ask(width, height)?.count ?? Infinity) <= limit;
    const narrowestAt = (height: number): number => Math.max(1, Math.floor(height * this.#narrowest));
    const tallest = Math.min(maxHeight, Math.floor(maxWidth / this.#narrowest));
    let height = lastThat(0, tallest, (tall) => within(narrowestAt(tall), tall), units(near.height));
    let width = narrowestAt(height);
    let best: CheckedSize | undefined;
    for (let corner = 0; height > 0 && corner < MAX_CORNERS; corner++) {
      width = lastThat(width, Math.min(maxWidth, Math.floor(height * this.#widest)), (wide) => within(wide, height));
      const answer = this.#askUnder(width, height);
      if (answer && answer.count <= limit && (!best || area(answer) > area(best))) best = answer;
      const shortest = Math.ceil(++width / this.#widest);
      if (width > maxWidth || shortest >= height || !within(width, shortest)) break;
      height = lastThat(shortest, height - 1, (tall) => within(width, tall));
    }
    return best;
  }

  #ask(width: number, height: number): CheckedSize | undefined {
    return this.#asker({ width: width * this.#unit, height: height * this.#unit });
  }

  /** The answer for the largest size under a corner whose aspect ratio is allowed. */
  #askUnder(maxWidth: number, maxHeight: number): CheckedSize | undefined {
    for (let height = Math.min(maxHeight, Math.floor(maxWidth / this.#narrowest)); height > 0; height--) {
      const width = Math.min(maxWidth, Math.floor(height * this.#widest));
      if (width >= height * this.#narrowest) return this.#ask(width, height);
    }
    return undefined;
  }
}
