import { invalid } from '../../base/tilekit-error.js';
import { integer, list, oneOf, record } from '../../base/validate.js';
import { type Format, type FormatName, parseFormat } from './formats.js';
import { SAMPLE_COUNTS } from './pass.js';
import { type Size, type Sized, sizeIn } from './tile.js';

const IMAGE_USAGES = ['color', 'depth', 'sampled', 'storage', 'input', 'transfer'] as const;
const BUFFER_USAGES = [
  'storage',
  'uniform',
  'storageTexel',
  'uniformTexel',
  'transfer',
  'vertex',
  'index',
  'indirect',
] as const;

export type ImageUsage = (typeof IMAGE_USAGES)[number];
export type BufferUsage = (typeof BUFFER_USAGES)[number];

export interface ImageDescription extends Size {
  format: FormatName;
  /** Default: `sampled`, with `color` or `depth` to suit the format. */
  usage?: readonly (ImageUsage | (string & {}))[];
  samples?: number;
  layers?: number;
  /** Mip levels. Default 1. */
  mips?: number;
}

export interface BufferDescription {
  bytes: number;
  /** Default: `storage`. */
  usage?: readonly (BufferUsage | (string & {}))[];
}

export type ResourceDescription = ImageDescription | BufferDescription;

/** As a caller may give it. */
export type ResourceInput = Sized<ImageDescription> | BufferDescription;

export interface ImageSpec extends Size {
  kind: 'image';
  format: Format;
  usage: ImageUsage[];
  samples: number;
  layers: number;
  mips: number;
}

export interface BufferSpec {
  kind: 'buffer';
  bytes: number;
  usage: BufferUsage[];
}

/** A description that has been checked, with every default filled in. */
export type ResourceSpec = ImageSpec | BufferSpec;

export const MAX_LAYERS = 2048;
export const MAX_BUFFER_BYTES = 2 ** 40;

/** `createImage` and `createBuffer` read these, and the same object may be used to ask for requirements. */
const CREATION_KEYS = ['name', 'tile'];

function parseUsage<T extends string>(value: unknown, allowed: readonly T[]): T[] {
  const given = list(value, 'usage', 2 * allowed.length, (item, what) => oneOf(item, what, allowed));
  if (given.length === 0) throw invalid(`usage must hold at least one of ${allowed.join(', ')}.`);
  return allowed.filter((usage) => given.includes(usage));
}

/** The levels of a whole mip chain. */
export function mostMips({ width, height }: Size): number {
  return 32 - Math.clz32(Math.max(width, height));
}

export function mipSize({ width, height }: Size, mip: number): Size {
  return { width: Math.max(1, width >> mip), height: Math.max(1, height >> mip) };
}

export function parseImage(value: unknown): ImageSpec {
  const given = record(value, 'The image', [
    'size',
    'width',
    'height',
    'format',
    'usage',
    'samples',
    'layers',
    'mips',
    ...CREATION_KEYS,
  ]);
  const format = parseFormat(given.format);
  const [attachment, other] = format.depth ? (['depth', 'color'] as const) : (['color', 'depth'] as const);
  const usage = parseUsage(given.usage ?? (format.block ? ['sampled'] : [attachment, 'sampled']), IMAGE_USAGES);
  const writing = format.block && usage.find((item) => item !== 'sampled' && item !== 'transfer');
  if (writing)
    throw invalid(`${format.name} is compressed, so it can be sampled but cannot have the usage "${writing}".`);
  if (usage.includes(other)) throw invalid(`${format.name} cannot have the usage "${other}". Use "${attachment}".`);
  const size = sizeIn(given);
  const samples = oneOf(given.samples ?? 1, 'samples', SAMPLE_COUNTS);
  const mips = integer(given.mips ?? 1, 'mips', 1, mostMips(size));
  if (samples > 1 && (mips > 1 || format.block))
    throw invalid('A multisampled image can have neither mips nor a compressed format.');
  return {
    kind: 'image',
    ...size,
    format,
    usage,
    samples,
    mips,
    layers: integer(given.layers ?? 1, 'layers', 1, MAX_LAYERS),
  };
}

export function parseBuffer(value: unknown): BufferSpec {
  const given = record(value, 'The buffer', ['bytes', 'usage', ...CREATION_KEYS]);
  const bytes = integer(given.bytes, 'bytes', 1, MAX_BUFFER_BYTES);
  return { kind: 'buffer', bytes, usage: parseUsage(given.usage ?? ['storage'], BUFFER_USAGES) };
}

export function parseResource(value: unknown): ResourceSpec {
  const given = record(value, 'The image or buffer');
  return 'bytes' in given && !('format' in given) ? parseBuffer(value) : parseImage(value);
}

/** One layer of one mip, unpadded, and with no compression but its format's. */
export function levelBytes(spec: Pick<ImageSpec, 'width' | 'height' | 'format' | 'samples'>, mip: number): number {
  const { width, height } = mipSize(spec, mip);
  const { block = { width: 1, height: 1 }, texel } = spec.format;
  return Math.ceil(width / block.width) * Math.ceil(height / block.height) * texel * spec.samples;
}

/** Every layer and mip, counted as `levelBytes` does. */
export function bytesOf(spec: ResourceSpec): number {
  if (spec.kind === 'buffer') return spec.bytes;
  let bytes = 0;
  for (let mip = 0; mip < spec.mips; mip++) bytes += levelBytes(spec, mip) * spec.layers;
  return bytes;
}
