import { roundDown, roundUp } from '../base/numbers.js';
import { attachmentFormats, type Pass } from './pass.js';
import type { TileLimits } from './profiles.js';
import type { Size, TileGeometry } from './tile.js';

/** Tiles longer than this many times their breadth were never observed. docs/model.md states the whole rule. */
const MAX_RATIO = 3;

/** The space in which a tile is chosen. */
interface Choice {
  attachment: Size;
  step: Size;
  largest: Size;
  /** Pixels that fit in GMEM. */
  budget: number;
}

/** GMEM that one pixel of the pass takes. Resolve targets take none. */
export function bytesPerPixel(pass: Pass, limits: Pick<TileLimits, 'serialViews'>): number {
  const texels = attachmentFormats(pass).reduce((total, format) => total + format.texel, 0);
  return texels * pass.samples * (limits.serialViews ? 1 : pass.views);
}

function choiceOf(pass: Pass, limits: TileLimits): Choice {
  const { tileAlignment, maxTile } = limits;
  const hasBytePlane = pass.samples === 1 && attachmentFormats(pass).some((format) => format.planes.includes(1));
  const step = {
    width: hasBytePlane && tileAlignment.width === 96 ? 192 : tileAlignment.width,
    height: tileAlignment.height,
  };
  return {
    attachment: pass,
    step,
    largest: {
      width: Math.min(roundDown(maxTile.width, step.width), roundUp(pass.width, step.width)),
      height: Math.min(roundDown(maxTile.height, step.height), roundUp(pass.height, step.height)),
    },
    budget: Math.floor(Math.max(0, limits.gmem - pass.reserve) / bytesPerPixel(pass, limits)),
  };
}

function tallest({ step, largest, budget }: Choice, width: number): number {
  return Math.min(largest.height, roundDown(budget / width, step.height));
}

/**
 * For one width the fewest rows come from the tallest tile, and of the heights with that many rows the squarest lie
 * on either side of the width. So two heights a width are all that need trying.
 */
function fewestTiles(choice: Choice, maxRatio: number): Size | undefined {
  const { attachment, step, largest } = choice;
  let best: Size | undefined;
  let bestCount = Infinity;
  let bestRatio = Infinity;
  for (let width = step.width; width <= largest.width; width += step.width) {
    const high = Math.min(tallest(choice, width), roundDown(width * maxRatio, step.height));
    const shortest = Math.max(step.height, roundUp(width / maxRatio, step.height));
    if (high < shortest) continue;
    const rows = Math.ceil(attachment.height / high);
    const count = rows * Math.ceil(attachment.width / width);
    if (count > bestCount) continue;
    const low = Math.max(shortest, roundUp(attachment.height / rows, step.height));
    for (let side = 0; side < 2; side++) {
      const height = Math.min(high, Math.max(low, roundDown(width, step.height) + side * step.height));
      const ratio = Math.max(width / height, height / width);
      if (count < bestCount || ratio < bestRatio) {
        best = { width, height };
        bestCount = count;
        bestRatio = ratio;
      }
    }
  }
  return best;
}

function foveatedTile(choice: Choice): Size | undefined {
  const width = Math.min(choice.largest.width, roundDown(Math.sqrt(choice.budget), choice.step.width));
  const height = width > 0 ? tallest(choice, width) : 0;
  return height > 0 ? { width, height } : undefined;
}

function chooseTile(choice: Choice, foveated: boolean): Size {
  const { attachment, largest, budget, step } = choice;
  const foveatedSize = foveated ? foveatedTile(choice) : undefined;
  if (foveatedSize) return foveatedSize;
  const covers = largest.width >= attachment.width && largest.height >= attachment.height;
  if (covers && largest.width * largest.height <= budget) return largest;
  // Where not even the smallest tile fits, a driver would render directly; the smallest is the nearest answer.
  return fewestTiles(choice, MAX_RATIO) ?? fewestTiles(choice, Infinity) ?? step;
}

/** The tile that the rule gives. Subpasses are taken to merge into one. */
export function predictTile(pass: Pass, limits: TileLimits): TileGeometry {
  const { width, height } = chooseTile(choiceOf(pass, limits), pass.foveated);
  return {
    tileSize: { width, height, depth: limits.serialViews ? 1 : pass.views },
    apronSize: { width: 0, height: 0 },
    origin: { x: 0, y: 0 },
  };
}
