import { parseJson } from '../../base/json.js';
import { TileKitError } from '../../base/tilekit-error.js';
import { flag, integer, list, record, show, text } from '../../base/validate.js';
import { within } from '../../base/within.js';
import { formatBytes } from '../../base/words.js';
import { parsePass } from '../description/parse-pass.js';
import { MAX_SUBPASSES, type PassDescription, passKey } from '../description/pass.js';
import { parseSize, parseTileGeometry, type TileGeometry } from '../description/tile.js';
import type { HeapFigures } from '../rules/heap.js';
import type { TileLimits } from '../rules/limits.js';
import type { DeviceProfile } from './built-in.js';
import { type MemoryRules, parseMemoryRules, type RecordedMemory } from './recorded-memory.js';

export const PROFILE_VERSION = 1;
export const MAX_PROFILE_BYTES = 8 * 1024 * 1024;
const MAX_RECORDED_PASSES = 100_000;

export interface DriverIdentity {
  deviceName: string;
  vendorID: number;
  deviceID: number;
  apiVersion: string;
  driverVersion: string;
  /** A `VkDriverId`, or 0 where the driver does not say. */
  driverID: number;
  driverName: string;
  driverInfo: string;
}

export interface RecordedPass {
  pass: PassDescription;
  tiles: TileGeometry[];
}

/** What `tilekit profile` writes. */
export interface RecordedProfile {
  format: 'tilekit-profile';
  version: number;
  driver: DriverIdentity;
  /** Fitted to `passes`. The model uses them for any other pass. */
  limits: TileLimits;
  heap: HeapFigures | null;
  /** Absent without a heap, and in profiles from before it was recorded. */
  memory?: RecordedMemory;
  passes: RecordedPass[];
}

/** A profile with what only a recorded one can have. */
export interface LoadedProfile extends DeviceProfile {
  memoryRules?: MemoryRules;
}

function parseLimits(value: unknown): TileLimits {
  const given = record(value, 'limits');
  const tileAlignment = parseSize(given.tileAlignment, 'limits.tileAlignment');
  return {
    gmem: integer(given.gmem, 'limits.gmem', 1),
    tileAlignment,
    maxTile: parseSize(given.maxTile, 'limits.maxTile'),
    serialViews: flag(given.serialViews, 'limits.serialViews'),
  };
}

function parseHeap(value: unknown): HeapFigures {
  const given = record(value, 'heap');
  return {
    size: integer(given.size, 'heap.size', 1),
    alignment: integer(given.alignment, 'heap.alignment', 1),
    queueSubmitBoundary: flag(given.queueSubmitBoundary, 'heap.queueSubmitBoundary'),
    tileBufferTransfers: flag(given.tileBufferTransfers, 'heap.tileBufferTransfers'),
  };
}

function parseEntry(value: unknown, what: string): [string, TileGeometry[]] {
  const { pass, tiles } = record(value, what);
  const geometry = list(tiles, `${what}.tiles`, MAX_SUBPASSES, parseTileGeometry);
  if (geometry.length === 0) throw new TileKitError('INVALID_FILE', `${what}.tiles must hold at least one tile.`);
  return [within(`${what}.pass`, () => passKey(parsePass(pass))), geometry];
}

export function loadRecordedProfile(value: unknown): LoadedProfile {
  const given = (value ?? {}) as Record<string, unknown>;
  if (given.format !== 'tilekit-profile') {
    throw new TileKitError(
      'INVALID_FILE',
      'This is not a recorded profile: it lacks "format": "tilekit-profile". Make one with `tilekit profile -o FILE`.',
    );
  }
  if (within('The profile is damaged', () => integer(given.version, 'version', 1)) !== PROFILE_VERSION) {
    throw new TileKitError(
      'INVALID_FILE',
      `The profile has version ${show(given.version)}, and this tilekit reads version ${PROFILE_VERSION}. A later one needs a later tilekit.`,
    );
  }
  return within('The profile is damaged', () => {
    const name = text(record(given.driver, 'driver').deviceName, 'driver.deviceName');
    return {
      name,
      gpu: name,
      basis: 'captured',
      ...parseLimits(given.limits),
      ...(given.heap != null && { heap: parseHeap(given.heap) }),
      ...(given.memory != null && { memoryRules: parseMemoryRules(given.memory, 'memory') }),
      recorded: new Map(list(given.passes, 'passes', MAX_RECORDED_PASSES, parseEntry)),
    };
  });
}

export function parseProfile(bytes: Uint8Array): LoadedProfile {
  if (bytes.length > MAX_PROFILE_BYTES)
    throw new TileKitError(
      'LIMIT_EXCEEDED',
      `The profile is larger than the limit of ${formatBytes(MAX_PROFILE_BYTES)}.`,
    );
  return loadRecordedProfile(parseJson(bytes).value);
}
