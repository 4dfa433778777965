import { optional, record } from '../../base/validate.js';
import { parsePass, plainPass } from '../description/parse-pass.js';
import { type Pass, type PassDescription, type PassInput, samplesOf } from '../description/pass.js';
import type { Size, Tile } from '../description/tile.js';
import type { DeviceProfile } from '../profiles/built-in.js';
import { resolveDevice, type TileDevice } from '../profiles/device.js';
import { type Grid, withGrids } from '../rules/grid.js';
import { usesDensityMap } from '../rules/turnip/stores.js';
import { type DensityMap, densityMap, FOVEATION_KEYS, type Foveation } from './density.js';
import { atSize, resolutionLadder } from './ladder.js';
import {
  obstacleToSizes,
  type Rung,
  SUGGEST_KEYS,
  type Suggestion,
  type SuggestOptions,
  suggestSizes,
} from './resolutions.js';

export interface AdviceOptions extends SuggestOptions {
  ladder?: { min: number; max: number };
  foveation?: Foveation;
}

/** What `tilekit tiles` prints. */
export interface TileAdvice {
  pass: PassDescription;
  /** The profile behind any answer that is not the driver's. */
  profile: Pick<DeviceProfile, 'name' | 'gpu' | 'basis'>;
  tiles: (Tile & { grid: Grid })[];
  suggestions: Suggestion[];
  ladder?: Rung[];
  /** With a ladder, its top size, which is the one to allocate, and the tiles to hint for it. */
  swapchain?: Size & { tiles: Tile[] };
  densityMap?: DensityMap;
  /** What was asked for and could not be taken into account. */
  notes: string[];
}

/** Where the rule answers, it answers for any pass, even one that the device would treat otherwise or refuse. */
function doubtsAboutModel(pass: Pass, { name, maxSamples = Infinity, turnip }: DeviceProfile): (string | false)[] {
  const samples = samplesOf(pass);
  return [
    samples > maxSamples &&
      `${name} is not known to offer ${samples} samples, only up to ${maxSamples}. These are the tiles that it would have if it did.`,
    turnip !== undefined &&
      pass.foveated &&
      !usesDensityMap(pass) &&
      'Turnip ignores the density map of a pass that loads or stores a multisampled attachment, so these tiles are not foveated. Resolve and discard the samples to keep foveation.',
  ];
}

function notesOn(pass: PassDescription, own: Tile, device: TileDevice): string[] {
  const hasHeap = own.source === 'driver' ? device.tileHeap.source === 'driver' : device.tileHeap.onDevice;
  return [
    own.note,
    ...(own.source === 'model' ? doubtsAboutModel(parsePass(pass), device.profile) : []),
    Boolean(pass.reserve) && !hasHeap && 'This device has no tile heap, so the reserve changes nothing.',
    obstacleToSizes(pass, own, device),
  ].filter((note) => typeof note === 'string');
}

/** The tiles of one pass with their grids, better sizes, and on request a ladder and a density map. */
export function adviseTiles(input: PassInput, options: AdviceOptions = {}): TileAdvice {
  const pass = plainPass(input);
  const given = record(options, 'The options', [...SUGGEST_KEYS, 'ladder', 'foveation']);
  const device = resolveDevice(given.device);
  const common = { device, aspectTolerance: options.aspectTolerance, align: options.align };
  const tiles = withGrids(pass, device.tileProperties(pass));
  const own = tiles[0] as Tile;
  const { width, height, views = 1 } = pass;
  const { name, gpu, basis } = device.profile;
  const ladder = optional(options.ladder, 'ladder', (value, what) =>
    resolutionLadder(pass, { ...(record(value, what, ['min', 'max']) as { min: number; max: number }), ...common }),
  );
  const top = ladder?.at(-1);
  const map = optional(options.foveation, 'foveation', (value, what) =>
    densityMap({ ...record(value, what, FOVEATION_KEYS), width, height, views, tile: own }),
  );
  return {
    pass,
    profile: { name, gpu, basis },
    tiles,
    suggestions: suggestSizes(pass, common),
    ...(ladder && { ladder }),
    ...(top && {
      swapchain: { width: top.width, height: top.height, tiles: device.tileProperties(atSize(pass, top)) },
    }),
    ...(map && { densityMap: map }),
    notes: notesOn(pass, own, device),
  };
}
