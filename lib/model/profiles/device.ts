import { didYouMean } from '../../base/nearest.js';
import { invalid } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import { parsePass } from '../description/parse-pass.js';
import type { Pass, PassDescription } from '../description/pass.js';
import { parseResource, type ResourceDescription } from '../description/resource.js';
import { type Tile, toTile } from '../description/tile.js';
import {
  checkReserve,
  emulatedHeap,
  emulatedRequirements,
  type TileHeap,
  type TileMemoryRequirements,
} from '../rules/heap.js';
import { predictTile } from '../rules/tile-size.js';
import {
  DEFAULT_PROFILE,
  type DeviceName,
  type DeviceProfile,
  findProfile,
  noProfileAdvice,
  PROFILES,
} from './built-in.js';
import { answersFrom } from './recorded-memory.js';
import { type LoadedProfile, loadRecordedProfile, parseProfile, type RecordedProfile } from './recorded-profile.js';
import { recordedTiles } from './recorded-tiles.js';

/** Whatever can answer questions about tiles: an open `Gpu`, or a `modelDevice`. */
export interface TileDevice {
  /** The profile that answers in software. */
  readonly profile: DeviceProfile;
  readonly tileHeap: TileHeap;
  tileProperties(pass: PassDescription): Tile[];
  tileMemoryRequirements(resource: ResourceDescription): TileMemoryRequirements;
}

/** A built-in name, a recorded profile or the bytes of its file, or a device that is already open. In `tilekit`, also a profile's path. */
export type DeviceChoice = DeviceName | RecordedProfile | Uint8Array | TileDevice;

export function deviceNames(): string[] {
  return PROFILES.map((profile) => profile.name);
}

function hintFor(name: string): string {
  if (/[/\\]|\.json$/i.test(name))
    return " tilekit/model reads no files: give it the profile's bytes, or use the whole package.";
  const advice = noProfileAdvice(name);
  return advice ? ` ${advice}` : didYouMean(name, deviceNames());
}

/** A private copy of a built-in or recorded profile. */
export function resolveProfile(choice: unknown): DeviceProfile {
  if (choice instanceof Uint8Array) return parseProfile(choice);
  if (typeof choice === 'object' && choice !== null) return loadRecordedProfile(choice);
  const profile = typeof choice === 'string' ? findProfile(choice) : undefined;
  if (profile) return JSON.parse(JSON.stringify(profile));
  const hint = typeof choice === 'string' ? hintFor(choice) : '';
  throw invalid(`${show(choice)} is not a known device.${hint} The built-in names are ${deviceNames().join(', ')}.`);
}

/** A recorded answer where the profile has one, else the rule's. Without a heap a reserve takes no GMEM. */
export function softwareTiles(pass: Pass, profile: DeviceProfile, hasHeap: boolean): Tile[] {
  const asked = hasHeap ? pass : { ...pass, reserve: 0 };
  return recordedTiles(asked, profile, pass.reserve) ?? [toTile(predictTile(asked, profile), 'model', pass.reserve)];
}

export function profileDevice(profile: LoadedProfile): TileDevice {
  const tileHeap = emulatedHeap(profile);
  return {
    profile,
    tileHeap,
    tileProperties(description) {
      const pass = parsePass(description);
      checkReserve(pass.reserve, tileHeap);
      return softwareTiles(pass, profile, tileHeap.onDevice);
    },
    tileMemoryRequirements: (resource) =>
      emulatedRequirements(parseResource(resource), tileHeap, answersFrom(profile.memoryRules)),
  };
}

/** Answers as the named or recorded device, in software, with no GPU and no addon. */
export function modelDevice(device: DeviceName | RecordedProfile | Uint8Array): TileDevice {
  return profileDevice(resolveProfile(device));
}

export function resolveDevice(choice: unknown = DEFAULT_PROFILE): TileDevice {
  const device = choice as Partial<TileDevice> | null;
  const isDevice = typeof device?.tileProperties === 'function' && device.tileMemoryRequirements && device.profile;
  return isDevice ? (choice as TileDevice) : profileDevice(resolveProfile(choice));
}
