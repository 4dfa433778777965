import { invalid } from '../../base/tilekit-error.js';
import { integer, record, show } from '../../base/validate.js';

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** An object, or `[x, y, width, height]` as in a frame file. */
export type AreaDescription = (Point & Size) | readonly number[];

/** A description, in which `size: [width, height]` may take the place of those two keys, as in a frame file. */
export type Sized<T extends Size> = T | (Omit<T, keyof Size> & { size: readonly number[] });

/** The members of `VkTilePropertiesQCOM`. */
export interface TileGeometry {
  /** `depth` is the number of slices that one tile spans. */
  tileSize: Size & { depth: number };
  apronSize: Size;
  /** The corner of the first tile. It can be negative. */
  origin: Point;
}

/** `profile` is a driver's answer that was recorded earlier. */
export type TileSource = 'driver' | 'profile' | 'model';

export interface Tile extends TileGeometry {
  source: TileSource;
  /** Bytes of tile memory that the query reserved; absent for none. */
  reserve?: number;
  /** Why the driver, which normally answers here, did not answer this query. */
  reason?: string;
  /** How the recorded pass that answered differs from the one asked about. */
  note?: string;
}

export const MAX_INT32 = 2 ** 31 - 1;

/** The longest edge that the model takes: four times what any Adreno renders. */
export const MAX_EDGE = 65536;

/** Gives names to the numbers of an array. Any other value is left as it is. */
export function named(value: unknown, what: string, keys: readonly string[]): unknown {
  if (!Array.isArray(value)) return value;
  if (value.length !== keys.length) throw invalid(`${what} must be [${keys.join(', ')}], not ${show(value)}.`);
  return Object.fromEntries(keys.map((key, at) => [key, value[at]]));
}

/** `[width, height]`, or anything that has a size in either form. */
export type SizeInput = Sized<Size> | readonly number[];

/** The `size` of a description, or its `width` and `height`. Beside those, a `size` in bytes is only an extra key. */
export function sizeIn({ size, width, height }: Record<string, unknown>): Size {
  if (size === undefined || (typeof size !== 'object' && width !== undefined))
    return { width: integer(width, 'width', 1, MAX_EDGE), height: integer(height, 'height', 1, MAX_EDGE) };
  if (width !== undefined || height !== undefined) throw invalid('Give size, or width and height, and not both.');
  return parseSize(size, 'size');
}

export function parseSize(value: unknown, what: string, min: number = 1, max: number = MAX_EDGE): Size {
  const sized = record(named(value, what, ['width', 'height']), what);
  const { width, height } =
    'width' in sized || !Array.isArray(sized.size) ? sized : parseSize(sized.size, what, min, max);
  return { width: integer(width, `${what}.width`, min, max), height: integer(height, `${what}.height`, min, max) };
}

export function parsePoint(value: unknown, what: string): Point {
  const { x, y } = record(value, what);
  return { x: integer(x, `${what}.x`, -MAX_INT32, MAX_INT32), y: integer(y, `${what}.y`, -MAX_INT32, MAX_INT32) };
}

/** A checked copy that fits the OpenXR hint's signed fields. Depth defaults to 1, apron and origin to 0. */
export function parseTileGeometry(value: unknown, what: string): TileGeometry {
  const { tileSize, apronSize = { width: 0, height: 0 }, origin = { x: 0, y: 0 } } = record(value, what);
  const { depth = 1 } = record(tileSize, `${what}.tileSize`);
  return {
    tileSize: {
      ...parseSize(tileSize, `${what}.tileSize`, 1, MAX_INT32),
      depth: integer(depth, `${what}.tileSize.depth`, 1, MAX_INT32),
    },
    apronSize: parseSize(apronSize, `${what}.apronSize`, 0, MAX_INT32),
    origin: parsePoint(origin, `${what}.origin`),
  };
}

/** A tile that shares no object with `geometry`, so that callers may change what they are given. */
export function toTile({ tileSize, apronSize, origin }: TileGeometry, source: TileSource, reserve: number = 0): Tile {
  const tile: Tile = { tileSize: { ...tileSize }, apronSize: { ...apronSize }, origin: { ...origin }, source };
  if (reserve > 0) tile.reserve = reserve;
  return tile;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}
