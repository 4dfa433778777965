import { optional, record } from '../base/validate.js';
import { type DensityMap, densityMap, FOVEATION_KEYS, type Foveation } from './density.js';
import { resolveDevice, type TileDevice } from './device.js';
import { type Grid, withGrids } from './grid.js';
import type { PassDescription } from './pass.js';
import type { DeviceProfile } from './profiles.js';
import {
  modelMisses,
  type Rung,
  resolutionLadder,
  type Suggestion,
  type SuggestOptions,
  suggestSizes,
} from './resolutions.js';
import type { Tile } from './tile.js';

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
  densityMap?: DensityMap;
  /** What was asked for and could not be taken into account. */
  notes: string[];
}

function notesOn(pass: PassDescription, tiles: Tile[], device: TileDevice): string[] {
  const fromDriver = tiles[0]?.source === 'driver';
  const hasHeap = (): boolean => (fromDriver ? device.tileHeap.source === 'driver' : device.tileHeap.onDevice);
  return [
    fromDriver && pass.foveated && 'The driver was asked about a pass with no foveation, which only the model reads.',
    Boolean(pass.reserve) && !hasHeap() && 'This device has no tile heap, so the reserve changes nothing.',
    modelMisses(pass, tiles, device) &&
      'Other sizes would come from the model, and it misses these captured tiles, so none is suggested. Ask on the device.',
  ].filter((note) => typeof note === 'string');
}

/** The tiles of one pass with their grids, better sizes, and on request a ladder and a density map. */
export function adviseTiles(pass: PassDescription, options: AdviceOptions = {}): TileAdvice {
  const given = record(options, 'The options', ['device', 'aspectTolerance', 'ladder', 'foveation']);
  const device = resolveDevice(given.device);
  const common = { device, aspectTolerance: options.aspectTolerance };
  const tiles = withGrids(pass, device.tileProperties(pass));
  const { width, height, views = 1 } = pass;
  const { name, gpu, basis } = device.profile;
  const ladder = optional(options.ladder, 'ladder', (value, what) =>
    resolutionLadder(pass, { ...(record(value, what, ['min', 'max']) as { min: number; max: number }), ...common }),
  );
  const map = optional(options.foveation, 'foveation', (value, what) =>
    densityMap({ ...record(value, what, FOVEATION_KEYS), width, height, views, tile: tiles[0] as Tile }),
  );
  return {
    pass: { ...pass },
    profile: { name, gpu, basis },
    tiles,
    suggestions: suggestSizes(pass, common),
    ...(ladder && { ladder }),
    ...(map && { densityMap: map }),
    notes: notesOn(pass, tiles, device),
  };
}
