// The sizes for dynamic resolution. An app allocates its largest size once, and varies the render area within it.
import { gcd } from '../../base/numbers.js';
import { invalid } from '../../base/tilekit-error.js';
import { numberIn, record } from '../../base/validate.js';
import { plainPass } from '../description/parse-pass.js';
import type { PassDescription, PassInput } from '../description/pass.js';
import type { Size, Tile } from '../description/tile.js';
import { resolveDevice, type TileDevice } from '../profiles/device.js';
import {
  obstacleToSizes,
  parseSizeRules,
  type Rung,
  SUGGEST_KEYS,
  type SuggestOptions,
  scaleSize,
} from './resolutions.js';
import { type Asker, area, askerFor, type CheckedSize, type SizeRules, SizeSearch } from './size-search.js';

export interface LadderOptions extends SuggestOptions {
  /** The scales to stay between, as multiples of the pass's width and height. */
  min: number;
  max: number;
}

const SMALLEST_SCALE = 0.01;
const LARGEST_SCALE = 8;
const MAX_RUNGS = 256;
/** A rung must have this share more pixels than the one below, to be worth its extra tiles. */
const LEAST_RUNG_GAIN = 0.01;
/** Turnip stores an area by a slower way unless it is aligned to 16×4. */
const TURNIP_AREA_ALIGNMENT = 16;

const isWorthwhile = (rung: Size, below: Size | undefined): boolean =>
  !below || area(rung) >= area(below) * (1 + LEAST_RUNG_GAIN);

/** The pass on attachments of the given size, all of which it renders. */
export function atSize(pass: PassDescription, { width, height }: Size): PassDescription {
  return { ...pass, width, height, area: undefined };
}

/** `top`, and beneath it the largest render area for each smaller number of tiles, down to `fewestPixels`. */
function areasOf(top: CheckedSize, ask: Asker, shape: Size, rules: SizeRules, fewestPixels: number): CheckedSize[] {
  const search = new SizeSearch(ask, shape, rules);
  const rungs = [top];
  for (let above = top; ; ) {
    const next = search.largest(above.count - 1, top, above);
    if (!next || area(next) < fewestPixels) return rungs;
    if (rungs.unshift(next) > MAX_RUNGS)
      throw invalid(`The ladder has more than ${MAX_RUNGS} rungs. Bring min and max closer.`);
    above = next;
  }
}

function ladderOn(
  device: TileDevice,
  pass: PassDescription,
  rules: SizeRules,
  min: number,
  max: number,
): CheckedSize[] {
  const own = device.tileProperties(pass)[0] as Tile;
  if (obstacleToSizes(pass, own, device)) return [];
  const attachments = new SizeSearch(
    askerFor(device, own, (size) => atSize(pass, size)),
    pass,
    rules,
  );
  const align = device.profile.turnip
    ? (rules.align / gcd(rules.align, TURNIP_AREA_ALIGNMENT)) * TURNIP_AREA_ALIGNMENT
    : rules.align;
  for (let box = scaleSize(pass, max, Math.floor); ; ) {
    const top = attachments.largest(Number.MAX_SAFE_INTEGER, box, box);
    if (!top) return [];
    const ask = askerFor(device, own, (size) => ({ ...atSize(pass, top), area: { x: 0, y: 0, ...size } }));
    const kept: CheckedSize[] = [];
    for (const rung of areasOf(top, ask, pass, { ...rules, align }, area(pass) * min ** 2))
      if (isWorthwhile(rung, kept.at(-1))) kept.push(rung);
    if (kept.at(-1) === top) return kept;
    // The top pays a row of tiles for a sliver. Smaller attachments may have other tiles, so start again with them.
    box = kept.at(-1) as Size;
  }
}

/**
 * Sizes for dynamic resolution, smallest first. The last is the size to allocate. Each other is the largest render area
 * in it, at (0, 0), for its number of tiles.
 */
export function resolutionLadder(input: PassInput, options: LadderOptions): Rung[] {
  const described = plainPass(input);
  const given = record(options, 'The options', [...SUGGEST_KEYS, 'min', 'max']);
  const min = numberIn(given.min, 'min', SMALLEST_SCALE, LARGEST_SCALE);
  const max = numberIn(given.max, 'max', min, LARGEST_SCALE);
  const pass = atSize(described, described);
  const rungs = ladderOn(resolveDevice(given.device), pass, parseSizeRules(given), min, max);
  return rungs.map((rung) => ({ ...rung, scale: Math.sqrt(area(rung) / area(pass)) }));
}
