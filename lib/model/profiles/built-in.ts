import type { Size, TileGeometry } from '../description/tile.js';
import { ADRENO_830_HEAP, HEAP_PROPERTIES, type HeapFigures } from '../rules/heap.js';
import type { TileLimits } from '../rules/limits.js';

export interface DeviceProfile extends TileLimits {
  name: string;
  /** The GPU, for display. */
  gpu: string;
  /**
   * `fitted` to published tile sizes, `extrapolated` from the GPU's figures, recorded from a driver (`captured`), or
   * matched against an open driver's own choices, with no GPU (`verified`).
   */
  basis: 'fitted' | 'extrapolated' | 'captured' | 'verified';
  eyeBuffer?: Size;
  /** The refresh rate that savings are reckoned at: for a headset the lowest in common use. */
  refreshHz?: number;
  /** The most samples that its driver is known to offer. */
  maxSamples?: number;
  heap?: HeapFigures;
  /** A doubt about the heap's figures, to show beside them. */
  heapNote?: string;
  /** @internal A driver's own answers, by `passKey`. */
  recorded?: ReadonlyMap<string, readonly TileGeometry[]>;
}

/** The word for a basis in reports. Two of the values differ from theirs, and programs rely on the values. */
export function basisWord(basis: Basis): string {
  return basis === 'captured' ? 'recorded' : basis === 'verified' ? 'matched' : basis;
}

type Figures = Omit<DeviceProfile, 'name'>;
type Basis = DeviceProfile['basis'];

const size = (width: number, height: number): Size => ({ width, height });
const headset = (width: number, height: number): Pick<Figures, 'eyeBuffer' | 'refreshHz'> => ({
  eyeBuffer: size(width, height),
  refreshHz: 72,
});

/** docs/devices.md gives the source of each figure. */
function adreno(model: string, basis: Basis, gmem: number, tileAlignment: Size, maxTile: Size): Figures {
  return { gpu: `Adreno ${model}`, basis, gmem, tileAlignment, maxTile, maxSamples: 4 };
}

function turnip(
  { gpu, tileAlignment, maxTile }: Figures,
  basis: Basis,
  gmem: number,
  gmemBesideCache: number,
): Figures {
  const maxSamples = gpu.startsWith('Adreno 6') ? 4 : 8;
  return { gpu: `${gpu} with Turnip`, basis, gmem, tileAlignment, maxTile, maxSamples, turnip: { gmemBesideCache } };
}

const A540 = { ...adreno('540', 'fitted', 1_032_192, size(64, 32), size(1024, 1024)), serialViews: true };
const A643 = adreno('643', 'extrapolated', 491_520, size(32, 16), size(1024, 1024));
const A650 = adreno('650', 'fitted', 1_130_496, size(96, 16), size(1024, 1024));
const A730 = adreno('730', 'extrapolated', 2_097_152, size(64, 32), size(1024, 1024));
const A740 = adreno('740', 'fitted', 3_145_728, size(96, 32), size(2016, 2032));
const A750 = adreno('750', 'extrapolated', 3_145_728, size(96, 32), size(2016, 2032));
const A830 = adreno('830', 'extrapolated', 12_582_912, size(96, 32), size(16416, 16384));
const TURNIP_750 = turnip(A750, 'verified', 2_850_816, 2_801_664);

const BUILT_IN = {
  quest1: { ...A540, ...headset(1216, 1344) },
  quest2: { ...A650, ...headset(1440, 1584) },
  questpro: { ...A650, ...headset(1440, 1584) },
  pico4: { ...A650, ...headset(1504, 1504) },
  quest3: { ...A740, ...headset(1680, 1760) },
  quest3s: { ...A740, ...headset(1680, 1760) },
  pico4ultra: { ...A740, basis: 'extrapolated', ...headset(1920, 1920) },
  galaxyxr: { ...A740, basis: 'extrapolated', ...headset(1856, 2160) },
  // Its own build of Turnip keeps more for the colour cache (github.com/ernie/trinity-engine).
  steamframe: { ...TURNIP_750, turnip: { gmemBesideCache: 2_752_512 }, ...headset(2160, 2160) },
  adreno540: A540,
  adreno643: A643,
  adreno650: A650,
  adreno730: A730,
  adreno740: A740,
  adreno750: A750,
  'adrenox1-85': { ...A750, gpu: 'Adreno X1-85' },
  adreno830: { ...A830, heap: ADRENO_830_HEAP },
  adreno840: {
    ...A830,
    gpu: 'Adreno 840',
    gmem: 18_874_368,
    heap: { ...ADRENO_830_HEAP, assumed: [...HEAP_PROPERTIES] },
    heapNote: "The size of the Adreno 840's heap is not published, so the 830's is used.",
  },
  turnip643: turnip(A643, 'extrapolated', 524_288, 491_520),
  turnip650: turnip(A650, 'extrapolated', 1_179_648, 1_130_496),
  turnip660: turnip({ ...A650, gpu: 'Adreno 660' }, 'verified', 1_572_864, 1_523_712),
  turnip730: turnip(A730, 'verified', 2_097_152, 2_064_384),
  turnip735: turnip({ ...A740, gpu: 'Adreno 735' }, 'verified', 1_572_864, 1_548_288),
  turnip740: turnip(A740, 'verified', 3_145_728, 3_096_576),
  turnip750: TURNIP_750,
  turnip830: turnip(A830, 'verified', 10_272_768, 11_845_632),
} satisfies Record<string, Figures>;

/** The name of a built-in device. An editor completes these, and any other string compiles too. */
export type DeviceName = keyof typeof BUILT_IN | (string & {});

export const PROFILES: readonly DeviceProfile[] = Object.entries(BUILT_IN).map(([name, figures]) => ({
  name,
  ...figures,
}));

/** Answers for a GPU that matches no profile. */
export const DEFAULT_PROFILE = 'quest3';

/** `VK_DRIVER_ID_MESA_TURNIP`. */
export const TURNIP_DRIVER_ID = 18;

/** Words of a product's full name that do not tell one device from another. */
const MAKERS = /\((tm|r)\)|[™®]|\b(meta|oculus|valve|samsung|qualcomm|mesa|gpu)\b/g;

const fold = (name: string): string =>
  name
    .toLowerCase()
    .replace(/_/g, ' ')
    .replace(MAKERS, '')
    .replace(/[\s-]/g, '')
    .replace(/^turnipadreno/, 'turnip')
    .replace(/^a(?=\d{3}$)/, 'adreno');

/** Mesa gives the X1-85 the figures of the 740. */
const OTHER_NAMES = new Map([
  ['quest', 'quest1'],
  ['turnipx185', 'turnip740'],
]);

/** A built-in profile, by its name or as people write it: `Meta Quest 3`, `Adreno (TM) 740`, `a830`. */
export function findProfile(name: string): DeviceProfile | undefined {
  const folded = fold(name);
  const wanted = OTHER_NAMES.get(folded) ?? folded;
  return PROFILES.find((profile) => fold(profile.name) === wanted);
}

/** Such as `740` or `X1-85`. */
function adrenoModel(name: string): string | undefined {
  return /(?:Adreno[\s_-]*(?:\(TM\)|™)?\s*|\bFD|^a|^turnip\s*)(X\d-?\d+|\d{3})/i.exec(name)?.[1];
}

/**
 * The profile for a `deviceName` such as `Adreno (TM) 740`. Device IDs are not dependable, and Turnip may call a GPU
 * just what Qualcomm's driver calls it, so only `driverID` tells the two apart.
 */
export function matchProfile(deviceName: string, driverID: number = 0): DeviceProfile | undefined {
  const model = adrenoModel(deviceName);
  if (model === undefined) return undefined;
  return (driverID === TURNIP_DRIVER_ID ? findProfile(`turnip${model}`) : undefined) ?? findProfile(`adreno${model}`);
}

/** The number of a GPU, on the scale of the phones' GPUs. An X1 is of the 700 series, and an X2 of the 800. */
function numberOf(model: string): number {
  const laptop = /^X(\d)-?(\d+)/i.exec(model);
  return laptop ? 100 * (Number(laptop[1]) + 6) + (Number(laptop[2]) >= 80 ? 40 : 30) : Number(model);
}

/** The profile of the same driver whose GPU is closest in series, and then in number. Undefined for no Adreno. */
function nearestProfile(name: string, driverID: number): string | undefined {
  const model = adrenoModel(name);
  if (model === undefined) return undefined;
  const wanted = numberOf(model);
  const pattern = driverID === TURNIP_DRIVER_ID ? /^turnip\d/ : /^adreno\d/;
  const distance = (profile: string): number => {
    const number = Number(profile.slice(-3));
    return 1000 * Math.abs(Math.floor(number / 100) - Math.floor(wanted / 100)) + Math.abs(number - wanted);
  };
  return PROFILES.map((profile) => profile.name)
    .filter((profile) => pattern.test(profile))
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** Turnip has no VK_QCOM_tile_properties, so no profile can be recorded from it. */
export const TURNIPS_OWN_TILES =
  'Turnip cannot be asked for its tiles, but its trace shows those of each pass: run your app with MESA_GPU_TRACES=print and MESA_GPU_TRACEFILE=trace.txt, and give that file to `tilekit trace`.';

/** Undefined for a GPU that has a profile, or is no Adreno. `name` is a `deviceName`, or what a user typed. */
export function noProfileAdvice(name: string, driverID: number = 0): string | undefined {
  const driver = /turnip|^FD\d/i.test(name) ? TURNIP_DRIVER_ID : driverID;
  const nearest = matchProfile(name, driver) ? undefined : nearestProfile(name, driver);
  const own =
    driver === TURNIP_DRIVER_ID
      ? TURNIPS_OWN_TILES
      : 'To record its own, run `tilekit profile -o gpu.json` on the device, or add --adb for an attached one, and give that file as the device.';
  const onTurnip = matchProfile(name, TURNIP_DRIVER_ID);
  return (
    nearest &&
    `The Adreno ${adrenoModel(name)?.toUpperCase()} has no built-in profile. The nearest is ${nearest}, whose tiles may differ. ${own}${onTurnip ? ` Where its driver is Turnip, it is ${onTurnip.name}.` : ''}`
  );
}
