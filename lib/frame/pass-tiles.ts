import type { TileDevice } from '../model/device.js';
import { type Grid, tileCount, withGrids } from '../model/grid.js';
import type { PassDescription } from '../model/pass.js';
import type { ImageDescription } from '../model/resource.js';
import type { Tile } from '../model/tile.js';
import { drawnBy, type UsedPass, type UsedResource } from './frame.js';

const imageOf = ({ description }: UsedResource): ImageDescription => description as ImageDescription;

/** Absent for a pass that computes. */
export function describePass(pass: UsedPass): PassDescription | undefined {
  const [first] = drawnBy(pass);
  if (!first) return undefined;
  const { width, height, samples, layers } = imageOf(first);
  const formats = (resources: UsedResource[]): string[] => resources.map((resource) => imageOf(resource).format);
  return {
    width,
    height,
    samples,
    views: layers,
    color: formats(pass.color),
    depth: pass.depth && imageOf(pass.depth).format,
    resolve: formats(pass.resolve),
  };
}

export function tilesOf(
  device: TileDevice,
  pass: PassDescription | undefined,
  reserve: number,
): (Tile & { grid: Grid })[] {
  return pass ? withGrids(pass, device.tileProperties({ ...pass, reserve })) : [];
}

/** The largest reserve, in whole steps, under which the pass has at most `growth` times its tiles. */
export function largestReserve(
  device: TileDevice,
  pass: PassDescription,
  growth: number,
  heapSize: number,
  step: number,
): number {
  const allowed = growth * tileCount(tilesOf(device, pass, 0));
  const allows = (steps: number): boolean =>
    tileCount(tilesOf(device, pass, Math.min(heapSize, steps * step))) <= allowed + 1e-9;
  let [low, high] = [0, Math.ceil(heapSize / step)];
  if (allows(high)) return heapSize;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (allows(middle)) low = middle;
    else high = middle;
  }
  return low * step;
}
