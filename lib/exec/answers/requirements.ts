// Whether the profile's heap takes an image or a buffer, and at what size.
import { TileKitError } from '../../base/tilekit-error.js';
import { masksOf } from '../../follower/calls/images.js';
import { chained, type Fields, sampleCount, struct, whole, word } from '../../follower/state/fields.js';
import { BUFFER_USAGE, IMAGE_USAGE, TILE_MEMORY_USAGE } from '../../gpu/device/vulkan-values.js';
import { SAMPLE_COUNTS } from '../../model/description/pass.js';
import { MAX_LAYERS, mostMips, type ResourceDescription } from '../../model/description/resource.js';
import { MAX_EDGE } from '../../model/description/tile.js';
import type { TileDevice } from '../../model/profiles/device.js';
import type { TileMemoryRequirements } from '../../model/rules/heap.js';

export type Verdict = Pick<TileMemoryRequirements, 'size' | 'alignment' | 'reason'>;

const IMAGE_CREATE_ALIAS = 0x400;
const BUFFER_USAGE_DEVICE_ADDRESS = 0x2_0000;
/** Of an image whose size is not given. It is large enough to have mips. */
const PROBE = { width: 256, height: 256 };

const { transient: _, densityMap: __, ...PLAIN_IMAGE_USAGE } = IMAGE_USAGE;

const refused = (reason: string): Verdict => ({ size: 0, alignment: 0, reason });

/** The names of a mask's bits, or undefined where it has one that none stands for. */
function usageOf(mask: number, names: Record<string, number>): string[] | undefined {
  const known = Object.values(names).reduce((all, bits) => all | bits, TILE_MEMORY_USAGE);
  if (mask >= 2 ** 32 || (mask & ~known) !== 0) return undefined;
  return Object.keys(names).filter((name) => mask & (names[name] as number));
}

function ask(device: TileDevice, resource: ResourceDescription): Verdict {
  try {
    return device.tileMemoryRequirements(resource);
  } catch (error) {
    if (!(error instanceof TileKitError)) throw error;
    return refused(`the model cannot size it: ${error.message.replace(/\.$/, '')}`);
  }
}

/** `info` is a `VkImageCreateInfo`. What the specification warns off, and no profile records, is refused. */
export function imageVerdict(device: TileDevice, info: Fields): Verdict {
  const masks = masksOf(info);
  const usage = usageOf(Number(BigInt(whole(masks.usage)) | BigInt(whole(masks.stencilUsage))), PLAIN_IMAGE_USAGE);
  if (info.imageType !== 'VK_IMAGE_TYPE_2D' || info.tiling !== 'VK_IMAGE_TILING_OPTIMAL')
    return refused('only 2D images with optimal tiling are assured a place in tile memory');
  if (![0, IMAGE_CREATE_ALIAS].includes(whole(masks.flags)))
    return refused('images with any flag but ALIAS are not assured a place in tile memory');
  if (!usage) return refused('only sampled, storage and plain attachment usages are assured a place in tile memory');
  const { width, height } = struct(info.extent);
  return ask(device, {
    width: whole(width),
    height: whole(height),
    format: word(info.format),
    usage: usage.length > 0 ? usage : undefined,
    samples: sampleCount(info.samples),
    layers: whole(info.arrayLayers),
    mips: whole(info.mipLevels),
  });
}

/** `info` is a `VkBufferCreateInfo`. */
export function bufferVerdict(device: TileDevice, info: Fields): Verdict {
  const names = { ...BUFFER_USAGE, storage: BUFFER_USAGE.storage | BUFFER_USAGE_DEVICE_ADDRESS };
  const usage = usageOf(whole((chained(info, 'BUFFER_USAGE_FLAGS_2') ?? info).usage), names);
  if (!usage) return refused('a buffer in tile memory cannot have this usage');
  return ask(device, { bytes: whole(info.size), usage: usage.length > 0 ? usage : undefined });
}

/** For a `VkPhysicalDeviceImageFormatInfo2`: the mask of sample counts, which is 0 for none, the mips and the layers. */
export function formatLimits(device: TileDevice, info: Fields): number[] {
  const plain = { ...info, imageType: info.type, extent: PROBE, samples: 1, arrayLayers: 1, mipLevels: 1 };
  const admits = (change: Fields): boolean => imageVerdict(device, { ...plain, ...change }).size > 0;
  let layers = MAX_LAYERS;
  while (layers > 1 && !admits({ arrayLayers: layers })) layers /= 2;
  return [
    SAMPLE_COUNTS.reduce((mask, samples) => (admits({ samples }) ? mask | samples : mask), 0),
    admits({ mipLevels: 2 }) ? mostMips({ width: MAX_EDGE, height: MAX_EDGE }) : 1,
    layers,
  ];
}
