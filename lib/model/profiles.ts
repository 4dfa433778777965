import type { Size, TileGeometry } from './tile.js';

/** What the tile-size rule needs to know of a GPU. */
export interface TileLimits {
  /** Usable GMEM, in bytes. */
  gmem: number;
  tileAlignment: Size;
  maxTile: Size;
  /** Views are rendered one after another, so they do not share GMEM. */
  serialViews?: boolean;
}

export interface HeapFigures {
  size: number;
  alignment: number;
  queueSubmitBoundary: boolean;
  tileBufferTransfers: boolean;
}

export interface DeviceProfile extends TileLimits {
  name: string;
  /** The GPU, for display. */
  gpu: string;
  /** `fitted` to published tile sizes, `extrapolated` from the GPU's figures, or `captured` from a driver. */
  basis: 'fitted' | 'extrapolated' | 'captured';
  eyeBuffer?: Size;
  heap?: HeapFigures;
  /** A doubt about the heap's figures, to show beside them. */
  heapNote?: string;
  /** @internal A driver's own answers, by `passKey`. */
  captured?: ReadonlyMap<string, readonly TileGeometry[]>;
}

/** The one published measurement (github.com/WeakKnight/LocalExposure). It omits `tileBufferTransfers`. */
export const ADRENO_830_HEAP: HeapFigures = {
  size: 8_355_840,
  alignment: 12_288,
  queueSubmitBoundary: false,
  tileBufferTransfers: false,
};

const size = (width: number, height: number): Size => ({ width, height });

/** docs/devices.md gives the source of each figure. */
function adreno(
  model: string,
  basis: DeviceProfile['basis'],
  gmem: number,
  tileAlignment: Size,
  maxTile: Size,
): DeviceProfile {
  return { name: `adreno${model.toLowerCase()}`, gpu: `Adreno ${model}`, basis, gmem, tileAlignment, maxTile };
}

const A540 = { ...adreno('540', 'fitted', 1_032_192, size(64, 32), size(1024, 1024)), serialViews: true };
const A650 = adreno('650', 'fitted', 1_130_496, size(96, 16), size(1024, 1024));
const A740 = adreno('740', 'fitted', 3_145_728, size(96, 32), size(2016, 2032));

export const PROFILES: readonly DeviceProfile[] = [
  { ...A540, name: 'quest1', eyeBuffer: size(1216, 1344) },
  { ...A650, name: 'quest2', eyeBuffer: size(1440, 1584) },
  { ...A650, name: 'questpro', eyeBuffer: size(1440, 1584) },
  { ...A650, name: 'pico4', eyeBuffer: size(1504, 1504) },
  { ...A740, name: 'quest3', eyeBuffer: size(1680, 1760) },
  { ...A740, name: 'quest3s', eyeBuffer: size(1680, 1760) },
  A540,
  adreno('643', 'extrapolated', 491_520, size(32, 16), size(1024, 1024)),
  A650,
  adreno('730', 'extrapolated', 2_097_152, size(64, 32), size(1024, 1024)),
  A740,
  adreno('750', 'extrapolated', 3_145_728, size(96, 32), size(2016, 2032)),
  adreno('X1-85', 'extrapolated', 3_145_728, size(96, 32), size(2016, 2032)),
  { ...adreno('830', 'extrapolated', 12_582_912, size(96, 32), size(16416, 16384)), heap: ADRENO_830_HEAP },
  {
    ...adreno('840', 'extrapolated', 18_874_368, size(96, 32), size(16416, 16384)),
    heap: ADRENO_830_HEAP,
    heapNote: "The size of the Adreno 840's heap is not published, so the 830's is used.",
  },
];

/** Stands in for a GPU that matches no profile. */
export const DEFAULT_PROFILE = 'quest3';

const fold = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** A built-in profile, whatever the case and spacing of its name. */
export function findProfile(name: string): DeviceProfile | undefined {
  const wanted = fold(name);
  return PROFILES.find((profile) => fold(profile.name) === wanted);
}

/** The profile for a `deviceName` such as `Adreno (TM) 740`. Device IDs are not dependable. */
export function matchProfile(deviceName: string): DeviceProfile | undefined {
  const model = /Adreno\s*(?:\(TM\))?\s*(X\d-\d+|\d{3})/i.exec(deviceName)?.[1];
  return model === undefined ? undefined : findProfile(`adreno${model}`);
}
