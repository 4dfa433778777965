// A driver's own tiles for the passes of a frame, as saved calls hold them, and the profile that gives them again.
import { parsePass } from '../description/parse-pass.js';
import { type PassDescription, passKey } from '../description/pass.js';
import type { TileGeometry } from '../description/tile.js';
import { ADRENO_830_HEAP, type HeapFigures } from '../rules/heap.js';
import { DEFAULT_PROFILE, type DeviceProfile, findProfile, matchProfile } from './built-in.js';
import { countAgreeing, fitLimits, type Observation } from './fit.js';
import type { RecordedPass } from './recorded-profile.js';

export interface CapturedDriver {
  deviceName: string;
  driverID: number;
  heap: Omit<HeapFigures, 'alignment'> | null;
  /** By their names in the frame. Each has the reserve that was bound. */
  passes: (RecordedPass & { name: string })[];
}

/** Of the `total` passes, for how many the model of the built-in `device` gives the driver's tile. */
export interface Agreement {
  total: number;
  device: string;
  builtIn: number;
}

const matchOf = ({ deviceName, driverID }: CapturedDriver): DeviceProfile | undefined =>
  matchProfile(deviceName, driverID);

const modelOf = (driver: CapturedDriver): DeviceProfile =>
  matchOf(driver) ?? (findProfile(DEFAULT_PROFILE) as DeviceProfile);

function observationsOf({ passes }: CapturedDriver): Observation[] {
  return passes.map(({ pass, tiles }) => ({ pass: parsePass(pass), tileSize: (tiles[0] as TileGeometry).tileSize }));
}

export const keyOf = (pass: PassDescription): string => passKey(parsePass(pass));

export function agreementOf(driver: CapturedDriver): Agreement {
  const model = modelOf(driver);
  return { total: driver.passes.length, device: model.name, builtIn: countAgreeing(observationsOf(driver), model) };
}

/** Whether a built-in profile, such as a headset's, is of the very GPU and driver. */
export function isOfDriver(profile: DeviceProfile, driver: CapturedDriver): boolean {
  const { gpu, turnip, recorded } = profile;
  const match = matchOf(driver);
  return !recorded && match?.gpu === gpu && !match.turnip === !turnip;
}

/** For other passes: the built-in model of its GPU, or else one that is fitted to its answers. */
function ownProfile(driver: CapturedDriver): DeviceProfile {
  const { deviceName: name, heap } = driver;
  const model = modelOf(driver);
  const { heap: known = ADRENO_830_HEAP, ...figures }: Omit<DeviceProfile, 'name'> = matchOf(driver) ?? {
    gpu: name,
    basis: 'captured',
    ...fitLimits(observationsOf(driver), model),
  };
  return { ...figures, name, ...(heap && { heap: { ...heap, alignment: known.alignment } }) };
}

/** `base` answers for any other pass. */
export function capturedProfile(driver: CapturedDriver, base: DeviceProfile = ownProfile(driver)): DeviceProfile {
  const answers = driver.passes.map(({ pass, tiles }) => [keyOf(pass), tiles] as const);
  return { ...base, recorded: new Map([...(base.recorded ?? []), ...answers]) };
}
