// Fits a frame's images to a GPU, with substitutes for the formats and sample counts that it lacks.
import type { FrameGraph, UsedPart, UsedResource } from '../../frame/graph.js';
import type { Device } from '../../gpu/device/device.js';
import { obstacleToOrdinary } from '../../gpu/memory/create-and-bind.js';
import { type Format, parseFormat } from '../../model/description/formats.js';
import { SAMPLE_COUNTS } from '../../model/description/pass.js';
import {
  type ImageDescription,
  type ImageSpec,
  parseResource,
  type ResourceDescription,
} from '../../model/description/resource.js';
import { listNames } from './naming.js';
import { addUsages } from './usages.js';

const specOf = ({ spec }: UsedResource): ImageSpec => spec as ImageSpec;

/** Whether the device has it in principle. One that is only too large is refused when it is made. */
function supports(device: Device, description: ResourceDescription): boolean {
  return obstacleToOrdinary(device, parseResource(description))?.code !== 'UNSUPPORTED';
}

/** The format itself, and then widely supported ones that a shader sees in the same way, the closest first. */
function formatsLike(format: Format): string[] {
  const { name, depth, stencil, numeric, block, texel } = format;
  if (depth) return [name, ...(stencil ? ['d24s8', 'd32s8', 'd16s8'] : ['d32', 'd16'])];
  if (numeric !== 'float') {
    const suffix = numeric === 'uint' ? 'ui' : 'i';
    return [name, ...[8, 16, 32].filter((bits) => bits >= 2 * texel).map((bits) => `rgba${bits}${suffix}`)];
  }
  const narrow = /UNORM|SRGB/.test(name) && (block !== undefined || !/[RGB](10|16)/.test(name));
  return [
    name,
    ...(name.includes('SRGB') ? ['srgba8'] : []),
    ...(narrow ? ['rgba8'] : []),
    'rgba16f',
    'rgba32f',
    'rgba8',
  ];
}

/** Images that must keep one format between them, since one is resolved or copied to another. */
function formatGroups({ passes }: FrameGraph, images: UsedResource[]): UsedResource[][] {
  const groups = new Map(images.map((image) => [image, [image]]));
  const join = (a: UsedPart | undefined, b: UsedPart | undefined): void => {
    const [first, second] = [a, b].map((part) => part && groups.get(part.resource));
    if (!first || !second || first === second) return;
    if (specOf(first[0] as UsedResource).format !== specOf(second[0] as UsedResource).format) return;
    first.push(...second);
    for (const image of second) groups.set(image, first);
  };
  for (const { subpasses, copy } of passes) {
    join(copy?.from, copy?.to);
    for (const { color, resolve, depth, depthResolve } of subpasses) {
      for (const [index, target] of resolve.entries()) join(color[index], target);
      join(depth, depthResolve);
    }
  }
  return [...new Set(groups.values())];
}

function formatFor(device: Device, group: UsedResource[], samples?: number): string | undefined {
  return formatsLike(specOf(group[0] as UsedResource).format).find((format) =>
    group.every(({ description }) => supports(device, { ...description, format, ...(samples && { samples }) })),
  );
}

/** All images of one count get the same, since a subpass's attachments must agree. */
function samplesFor(device: Device, images: UsedResource[], wanted: number): number {
  const distance = (count: number): number => Math.abs(Math.log2(count / wanted) - 0.1);
  const counts = SAMPLE_COUNTS.filter((count) => count > 1).sort((a, b) => distance(a) - distance(b));
  return counts.find((count) => images.every((image) => formatFor(device, [image], count))) ?? wanted;
}

function describeChanges(images: UsedResource[]): string[] {
  const changes = new Map<string, string[]>();
  for (const image of images) {
    const [wanted, got] = [specOf(image), image.description as ImageDescription];
    const found = [
      got.format !== wanted.format.name && `${got.format} is used in place of ${wanted.format.name}`,
      got.samples !== wanted.samples && `${got.samples} samples are used in place of ${wanted.samples}`,
    ];
    for (const change of found) if (change) changes.set(change, [...(changes.get(change) ?? []), image.name]);
  }
  return [...changes].map(
    ([change, names]) => `${change} in ${listNames(names)}, since this GPU lacks what the frame asks for.`,
  );
}

/**
 * Changes each resource's `description` to what will be created, and names each substitute. Passes are still
 * asked for their tiles, and traffic is still counted, as the frame has them.
 */
export function fitToDevice(device: Device, graph: FrameGraph): string[] {
  const images = graph.resources.filter(({ spec, touches }) => spec.kind === 'image' && touches.length > 0);
  addUsages(graph, images);
  for (const wanted of SAMPLE_COUNTS) {
    const alike = images.filter((image) => specOf(image).samples === wanted);
    const samples = wanted === 1 ? 1 : samplesFor(device, alike, wanted);
    for (const image of alike) image.description = { ...image.description, samples };
  }
  for (const group of formatGroups(graph, images)) {
    const format = parseFormat(formatFor(device, group) ?? specOf(group[0] as UsedResource).format.name).name;
    for (const image of group) image.description = { ...image.description, format };
  }
  return describeChanges(images);
}
