import { integer, numberIn, record } from '../../base/validate.js';
import { parsePass, plainPass } from '../description/parse-pass.js';
import type { PassDescription, PassInput } from '../description/pass.js';
import { MAX_EDGE, type Size, sameSize, type Tile } from '../description/tile.js';
import { type DeviceChoice, resolveDevice, type TileDevice } from '../profiles/device.js';
import { tileCount, withGrids } from '../rules/grid.js';
import { fittingTile, predictTile } from '../rules/tile-size.js';
import { type Asker, area, askerFor, type CheckedSize, type SizeRules, SizeSearch } from './size-search.js';

export interface SuggestOptions {
  /** A built-in name, a recorded profile or an open `Gpu`. Default `quest3`. */
  device?: DeviceChoice;
  /** How far width over height may move, as a share of itself. Default 0.02. */
  aspectTolerance?: number;
  /** Every width and height is a multiple of this. Default 2, so that each size can be halved. */
  align?: number;
}

export interface Suggestion extends CheckedSize {
  /** `larger` has more pixels and no more tiles; `fewer` has fewer tiles and is larger on neither axis. */
  kind: 'larger' | 'fewer';
}

export interface Rung extends CheckedSize {
  /** The square root of its pixels over the pass's. */
  scale: number;
}

/** What it takes to compare a pass with itself at other sizes. */
interface Comparison {
  ask: Asker;
  /** The pass's own tiles. */
  count: number;
  /** The greatest scale to ask about. */
  reach: number;
}

export const SUGGEST_KEYS: readonly string[] = ['device', 'aspectTolerance', 'align'];

const DEFAULT_TOLERANCE = 0.02;
const DEFAULT_ALIGN = 2;
const MAX_ALIGN = 1024;
/** No Adreno renders a longer edge. */
const LONGEST_SUGGESTED_EDGE = 16384;
/** A driver needs real images for each question. At this scale they take less than twice the pass's own memory. */
const DRIVER_REACH = 1.35;

export function scaleSize(
  { width, height }: Size,
  scale: number,
  round: (length: number) => number = Math.round,
): Size {
  const scaled = (length: number): number => Math.min(MAX_EDGE, Math.max(1, round(length * scale + 1e-9)));
  return { width: scaled(width), height: scaled(height) };
}

/** Why no other size can be compared with this pass, whose first tile is `own`, if none can. */
export function obstacleToSizes(description: PassDescription, own: Tile, device: TileDevice): string | undefined {
  const parsed = parsePass(description);
  const pass = device.tileHeap.onDevice ? parsed : { ...parsed, reserve: 0 };
  if (own.source === 'model' && !fittingTile(pass, device.profile))
    return 'Not even the smallest tile of this pass fits in GMEM, so expect the driver to render it directly, at any size.';
  if (!sameSize(pass.area, pass))
    return 'The pass renders only part of its attachments, so no other size is suggested. Ask without the area, or for a ladder.';
  if (own.source !== 'profile') return undefined;
  const counted = (tile: Pick<Tile, 'tileSize' | 'origin'>): number => tileCount(withGrids(pass, [tile]));
  const modelled = predictTile(pass, device.profile);
  return sameSize(own.tileSize, modelled.tileSize) && counted(own) === counted(modelled)
    ? undefined
    : 'Other sizes would come from the model, and it misses these recorded tiles, so none is suggested. Ask on the device.';
}

function compare(pass: PassDescription, device: TileDevice): Comparison | undefined {
  const tiles = device.tileProperties(pass);
  const own = tiles[0] as Tile;
  if (obstacleToSizes(pass, own, device)) return undefined;
  const asksDriver = own.source === 'driver' || own.reason !== undefined;
  return {
    ask: askerFor(device, own, (size) => ({ ...pass, ...size, area: undefined })),
    count: tileCount(withGrids(pass, tiles)),
    reach: asksDriver ? DRIVER_REACH : Infinity,
  };
}

export function parseSizeRules({ aspectTolerance, align }: Record<string, unknown>): SizeRules {
  return {
    aspectTolerance: numberIn(aspectTolerance ?? DEFAULT_TOLERANCE, 'aspectTolerance', 0, 0.5),
    align: integer(align ?? DEFAULT_ALIGN, 'align', 1, MAX_ALIGN),
  };
}

/** The largest size with no more tiles, and the closest with fewer, where there are such. Each is checked by asking again. */
export function suggestSizes(input: PassInput, options: SuggestOptions = {}): Suggestion[] {
  const pass = plainPass(input);
  const given = record(options, 'The options', SUGGEST_KEYS);
  const rules = parseSizeRules(given);
  const comparison = compare(pass, resolveDevice(given.device));
  if (!comparison) return [];
  const { ask, count, reach } = comparison;
  const search = new SizeSearch(ask, pass, rules);
  const longest = Math.max(LONGEST_SUGGESTED_EDGE, pass.width, pass.height);
  const { width, height } = scaleSize(pass, reach, Math.floor);
  const larger = search.largest(count, { width: Math.min(width, longest), height: Math.min(height, longest) }, pass);
  const fewer = count > 1 ? search.largest(count - 1, pass, pass) : undefined;
  return [
    ...(larger && area(larger) > area(pass) ? [{ ...larger, kind: 'larger' as const }] : []),
    ...(fewer ? [{ ...fewer, kind: 'fewer' as const }] : []),
  ];
}

/** The tile count at evenly spaced scales from a half to one and a half, or as far as a driver is asked, for drawing. */
export function countCurve(pass: PassDescription, device: TileDevice): Rung[] {
  const comparison = compare(pass, device);
  return Array.from({ length: 101 }, (_, step) => (50 + step) / 100).flatMap((scale) => {
    const answer = comparison && scale <= comparison.reach && comparison.ask(scaleSize(pass, scale));
    return answer ? [{ ...answer, scale }] : [];
  });
}
