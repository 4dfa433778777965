// The geometry of parts: which texels two of them share, and how many bytes they hold.
import { sum } from '../base/numbers.js';
import type { Aspect } from '../model/description/formats.js';
import { lengthOf, one, type Region } from '../model/description/region.js';
import { type ImageSpec, levelBytes, mipSize } from '../model/description/resource.js';
import type { Size } from '../model/description/tile.js';
import type { Area, UsedPart, UsedResource } from './graph.js';

export function wholeOf(resource: UsedResource): UsedPart {
  const { mips, layers } = resource.spec.kind === 'image' ? resource.spec : { mips: 1, layers: 1 };
  return { name: resource.name, resource, mip: 0, mips, layer: 0, layers };
}

export function isBuffer({ resource }: UsedPart): boolean {
  return resource.spec.kind === 'buffer';
}

/** The part as an image of its own. It must not be a buffer. */
export function imageOf({ resource, mip, mips, layers }: UsedPart): ImageSpec {
  const spec = resource.spec as ImageSpec;
  return { ...spec, ...mipSize(spec, mip), mips, layers };
}

/** Attachments and storage images are of one mip. */
export function firstMip(part: UsedPart): UsedPart {
  return part.mips > 1 ? { ...part, mips: 1 } : part;
}

export function overlap(a: UsedPart, b: UsedPart): boolean {
  return (
    a.resource === b.resource &&
    a.mip < b.mip + b.mips &&
    b.mip < a.mip + a.mips &&
    a.layer < b.layer + b.layers &&
    b.layer < a.layer + a.layers
  );
}

export function samePart(a: UsedPart, b: UsedPart): boolean {
  return (
    a.resource === b.resource && a.mip === b.mip && a.mips === b.mips && a.layer === b.layer && a.layers === b.layers
  );
}

/** A buffer counts as colour. */
export function aspectsOf({ resource: { spec } }: UsedPart): readonly Aspect[] {
  return spec.kind === 'image' ? spec.format.aspects : ['color'];
}

/** One for each mip, of the aspect at that position in `aspectsOf`. A buffer is one texel. */
export function regionsOf(
  { resource: { spec }, mip, mips, layer, layers }: UsedPart,
  area?: Area,
  aspect: number = 0,
): Region[] {
  return Array.from({ length: mips }, (_, index): Region => {
    const size: Size = spec.kind === 'image' ? mipSize(spec, mip + index) : { width: 1, height: 1 };
    const { x, y, width, height } = area ?? { x: 0, y: 0, ...size };
    return {
      aspect: one(aspect),
      mip: one(mip + index),
      layer: [layer, layer + layers],
      x: [x, x + width],
      y: [y, y + height],
    };
  });
}

/** Of all their aspects together. */
export function bytesIn({ spec }: UsedResource, regions: readonly Region[]): number {
  return sum(
    regions.map(({ x, y, layer }) =>
      spec.kind === 'buffer'
        ? spec.bytes
        : levelBytes({ ...spec, width: lengthOf(x), height: lengthOf(y) }, 0) * lengthOf(layer),
    ),
  );
}
