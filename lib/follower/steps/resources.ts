// The images and buffers of a capture. They are told apart by identity, since a handle can be used again.

import { FORMATS } from '../../model/description/formats.js';
import { ALL, type Region, type Span } from '../../model/description/region.js';
import { mipSize } from '../../model/description/resource.js';
import type { Point, Size } from '../../model/description/tile.js';

interface Bindable {
  name?: string;
  /** As the capture's own text writes it. */
  handle?: number | string;
  /** It was created with the usage of tile memory. */
  tileUsage?: boolean;
  placement?: Placement;
  /** It is aliasable and overlaps another resource, or overlaps one that is. */
  aliased?: boolean;
}

/** A usage or a flag that an image may be able to do without. */
export interface OptionalBit {
  name: string;
  mask: 'usage' | 'flags';
  flag: readonly [bit: number, name: string];
  /** What needs it, as words that the image's name follows. */
  purpose: string;
}

export interface Image extends Bindable, Size {
  kind: 'image';
  /** The name of one of its views, for an image that has none itself. */
  viewName?: string;
  /** As Vulkan spells it. */
  format: string;
  /** 2 for depth with stencil, and otherwise 1. */
  aspects: number;
  samples: number;
  mips: number;
  /** The slices of a 3D image count as layers. */
  layers: number;
  volume: boolean;
  /** Its usage lets a pass draw to it or a shader write it. */
  renderable: boolean;
  /** Its usage lets it be sampled or copied. */
  readable: boolean;
  /** Those that it was created with, those that any call has needed, and those that `exec --plan` took away. */
  optional: readonly OptionalBit[];
  needs: readonly OptionalBit[];
  removed?: readonly OptionalBit[];
  /** Of the calls that made it, its memory and its views. */
  unmodelled: readonly string[];
  /** Who else can reach it. A `runtime` image has external memory, as an OpenXR runtime's have. */
  sharedWith?: 'swapchain' | 'runtime' | 'linear' | 'host' | 'queue' | 'call' | 'unknown';
  /** It is linear or was created to alias, so what is written to its memory in another way is defined in it. */
  aliasable: boolean;
  /** What the driver asked for, where the capture has it. */
  memoryBytes?: number;
  /** Some frame of the capture reads what was in it before that frame began. */
  carried?: boolean;
  /** Some frame of the capture copies it to where the host can see it. */
  readBack?: boolean;
  /** A bit for each aspect that some frame reads. */
  aspectsRead: number;
  destroyed?: boolean;
  /** It is older than the frame being read, so a transition from `UNDEFINED` is not its one-off first. */
  established?: boolean;
  /** No call shows it being made, so its size and layers are only the least that it can have. */
  unseen?: boolean;
}

export interface Buffer extends Bindable {
  kind: 'buffer';
  bytes: number;
  /** A shader can reach it by its address, with no descriptor. */
  addressable: boolean;
  aliasable?: undefined;
}

export type Resource = Image | Buffer;

export interface Memory {
  name?: string;
  handle?: number | string;
  bytes: number;
  /** It is of a heap of tile memory. */
  tile: boolean;
  unmodelled: readonly string[];
  /** Imported or exported. */
  shared: boolean;
  bound: Set<Resource>;
  /** Those of `bound` that are aliasable. */
  aliasable: Set<Resource>;
}

export interface Placement {
  memory: Memory;
  bytes: Span;
}

/** Some of an image. */
export interface ImageRegion {
  kind: 'part';
  image: Image;
  region: Region;
}

export interface View extends ImageRegion {
  format: string;
}

export type Rectangle = Point & Size;

const TEXEL_BYTES = new Map(FORMATS.map(({ name, texel }) => [`VK_FORMAT_${name}`, texel]));

/** Absent for a format that is compressed, or that tilekit lacks. */
export function texelBytes({ format }: Image): number | undefined {
  return TEXEL_BYTES.get(format);
}

/** Equal for two images that could take each other's place. */
export function likenessOf({ format, width, height, layers, samples, mips }: Image): string {
  return `${format} ${width} ${height} ${layers} ${samples} ${mips}`;
}

export function part(image: Image, region: Region): ImageRegion {
  return { kind: 'part', image, region };
}

export function resourceOf(place: ImageRegion | Buffer): Resource {
  return place.kind === 'part' ? place.image : place;
}

export function wholeOf({ aspects, mips, layers }: Image): Region {
  return { aspect: [0, aspects], mip: [0, mips], layer: [0, layers], x: ALL, y: ALL };
}

/** Every texel and aspect of the mips and layers that a part touches. */
export function levelsOf({ image, region }: ImageRegion): Region {
  return { aspect: [0, image.aspects], mip: region.mip, layer: region.layer, x: ALL, y: ALL };
}

/** Narrows a region of one mip to a rectangle. */
export function within(image: Image, { aspect, mip, layer }: Region, { x, y, width, height }: Rectangle): Region {
  const size = mipSize(image, mip[0]);
  const span = (from: number, length: number, edge: number): Span => [
    Math.min(from, edge - 1),
    from + Math.max(length, 1) < edge ? from + Math.max(length, 1) : Infinity,
  ];
  return { aspect, mip, layer, x: span(x, width, size.width), y: span(y, height, size.height) };
}

export function rectangleOf({ image, region: { mip, x, y } }: ImageRegion): Rectangle {
  const { width, height } = mipSize(image, mip[0]);
  return { x: x[0], y: y[0], width: Math.min(x[1], width) - x[0], height: Math.min(y[1], height) - y[0] };
}

/** What its offset counts from. Every allocation of tile memory begins at the start of the heap. */
export function memoryOf({ placement }: Resource): Memory | 'tile' | undefined {
  return placement?.memory.tile ? 'tile' : placement?.memory;
}

export function shareMemory(first: Resource, second: Resource): boolean {
  const [a, b] = [first.placement?.bytes, second.placement?.bytes];
  if (!a || !b || memoryOf(first) !== memoryOf(second)) return false;
  return a[0] < b[1] && b[0] < a[1];
}
