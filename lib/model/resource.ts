import { invalid } from '../base/errors.js';
import { integer, list, oneOf, record } from '../base/validate.js';
import { type Format, parseFormat } from './formats.js';
import { SAMPLE_COUNTS } from './pass.js';
import { MAX_EDGE, type Size } from './tile.js';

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
  format: string;
  /** Default: `sampled`, with `color` or `depth` to suit the format. */
  usage?: readonly (ImageUsage | (string & {}))[];
  samples?: number;
  layers?: number;
}

export interface BufferDescription {
  bytes: number;
  /** Default: `storage`. */
  usage?: readonly (BufferUsage | (string & {}))[];
}

export type ResourceDescription = ImageDescription | BufferDescription;

export interface ImageSpec extends Size {
  kind: 'image';
  format: Format;
  usage: ImageUsage[];
  samples: number;
  layers: number;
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

export function parseImage(value: unknown): ImageSpec {
  const given = record(value, 'The image', [
    'width',
    'height',
    'format',
    'usage',
    'samples',
    'layers',
    ...CREATION_KEYS,
  ]);
  const format = parseFormat(given.format);
  const [attachment, other] = format.depth ? (['depth', 'color'] as const) : (['color', 'depth'] as const);
  const usage = parseUsage(given.usage ?? [attachment, 'sampled'], IMAGE_USAGES);
  if (usage.includes(other)) throw invalid(`${format.name} cannot have the usage "${other}". Use "${attachment}".`);
  return {
    kind: 'image',
    width: integer(given.width, 'width', 1, MAX_EDGE),
    height: integer(given.height, 'height', 1, MAX_EDGE),
    format,
    usage,
    samples: oneOf(given.samples ?? 1, 'samples', SAMPLE_COUNTS),
    layers: integer(given.layers ?? 1, 'layers', 1, MAX_LAYERS),
  };
}

export function parseBuffer(value: unknown): BufferSpec {
  const given = record(value, 'The buffer', ['bytes', 'usage', ...CREATION_KEYS]);
  const bytes = integer(given.bytes, 'bytes', 1, MAX_BUFFER_BYTES);
  return { kind: 'buffer', bytes, usage: parseUsage(given.usage ?? ['storage'], BUFFER_USAGES) };
}

export function parseResource(value: unknown): ResourceSpec {
  return 'bytes' in record(value, 'The image or buffer') ? parseBuffer(value) : parseImage(value);
}

/** Uncompressed and unpadded. */
export function bytesOf(spec: ResourceSpec): number {
  return spec.kind === 'buffer'
    ? spec.bytes
    : spec.width * spec.height * spec.format.texel * spec.samples * spec.layers;
}
