// Finds the largest size that takes no more than so many tiles. It knows tiles only by asking, so it serves a driver too.
import { TileKitError } from '../base/errors.js';
import type { TileDevice } from './device.js';
import { tileCount, withGrids } from './grid.js';
import type { PassDescription } from './pass.js';
import type { Size, Tile, TileSource } from './tile.js';

/** A size, and what the device answered for it. */
export interface CheckedSize extends Size {
  tileSize: Tile['tileSize'];
  count: number;
  source: TileSource;
}

const ROUNDING = 1e-12;
/** Bounds the questions put to a driver under a very loose aspect tolerance. */
const MAX_CORNERS = 64;

export const area = ({ width, height }: Size): number => width * height;

/** The greatest value from `low` to `high` that holds, given that `low` does and that failing values come last. */
function lastThat(low: number, high: number, holds: (value: number) => boolean): number {
  let [good, bad] = [low, high + 1];
  // Steps grow from the low end, so that a driver is not asked for huge images.
  for (let step = 16; bad - good > 1; step *= 4) {
    const next = Math.min(good + step, Math.floor((good + bad) / 2));
    if (holds(next)) good = next;
    else bad = next;
  }
  return good;
}

export class SizeSearch {
  readonly #device: TileDevice;
  readonly #pass: PassDescription;
  readonly #narrowest: number;
  readonly #widest: number;
  readonly #answers = new Map<string, CheckedSize | undefined>();

  constructor(device: TileDevice, pass: PassDescription, aspectTolerance: number) {
    this.#device = device;
    this.#pass = pass;
    this.#narrowest = (pass.width / pass.height) * (1 - aspectTolerance - ROUNDING);
    this.#widest = (pass.width / pass.height) * (1 + aspectTolerance + ROUNDING);
  }

  /** Undefined for a size past the device's limits, or one that its driver would not answer for. */
  ask({ width, height }: Size): CheckedSize | undefined {
    const key = `${width} ${height}`;
    if (!this.#answers.has(key)) this.#answers.set(key, this.#askDevice({ width, height }));
    return this.#answers.get(key);
  }

  /** The largest size within `box` whose aspect ratio is allowed. */
  fit(box: Size): Size | undefined {
    for (let height = Math.min(box.height, Math.floor(box.width / this.#narrowest)); height > 0; height--) {
      const width = Math.min(box.width, Math.floor(height * this.#widest));
      if (width >= height * this.#narrowest) return { width, height };
    }
    return undefined;
  }

  /**
   * Sizes of at most `limit` tiles lie under a staircase. This walks its corners from the narrowest ratio that is
   * allowed to the widest, and asks again about the best size under each.
   */
  largest(limit: number, box: Size): CheckedSize | undefined {
    const within = (width: number, height: number): boolean =>
      (this.ask({ width, height })?.count ?? Infinity) <= limit;
    const narrowestAt = (height: number): number => Math.max(1, Math.floor(height * this.#narrowest));
    let height = lastThat(0, Math.min(box.height, Math.floor(box.width / this.#narrowest)), (tall) =>
      within(narrowestAt(tall), tall),
    );
    let width = narrowestAt(height);
    let best: CheckedSize | undefined;
    for (let corner = 0; height > 0 && corner < MAX_CORNERS; corner++) {
      width = lastThat(width, Math.min(box.width, Math.floor(height * this.#widest)), (wide) => within(wide, height));
      const size = this.fit({ width, height });
      const answer = size && this.ask(size);
      if (answer && answer.count <= limit && (!best || area(answer) > area(best))) best = answer;
      const shortest = Math.ceil(++width / this.#widest);
      if (width > box.width || shortest >= height || !within(width, shortest)) break;
      height = lastThat(shortest, height - 1, (tall) => within(width, tall));
    }
    return best;
  }

  #askDevice(size: Size): CheckedSize | undefined {
    try {
      const tiles = withGrids(size, this.#device.tileProperties({ ...this.#pass, ...size }));
      const [{ tileSize, source, reason }] = tiles as [(typeof tiles)[number]];
      return reason === undefined ? { ...size, tileSize, count: tileCount(tiles), source } : undefined;
    } catch (error) {
      if (error instanceof TileKitError && (error.code === 'LIMIT_EXCEEDED' || error.code === 'VULKAN_ERROR'))
        return undefined;
      throw error;
    }
  }
}
