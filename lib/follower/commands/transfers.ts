// Copies, blits, resolves and clears outside a render pass.

import { type Region, subtract } from '../../model/description/region.js';
import { need, TRANSFER_DST, TRANSFER_SRC } from '../calls/image-needs.js';
import { regionOf, spanOf, unseenImage } from '../calls/images.js';
import { holdLayers, holdSize } from '../calls/unseen-images.js';
import { type Fields, isStruct, struct, structs, whole } from '../state/fields.js';
import type { Objects, Recorders } from '../state/objects.js';
import type { Recording } from '../state/recording.js';
import { unmodelledIn } from '../state/unmodelled.js';
import { type Buffer, type ImageRegion, levelsOf, part, type Resource, wholeOf, within } from '../steps/resources.js';
import type { Transfer } from '../steps/steps.js';
import { rectangleFrom } from './rendering.js';

/** Past this many regions in one level, it is not worked out whether they cover it. */
const MAX_JOINED_REGIONS = 64;

/** A blit gives two corners, in either order. */
function boxOf(region: Fields, side: 'src' | 'dst'): [offset: Fields, extent: Fields] {
  const [a, b] = structs(region[`${side}Offsets`]);
  if (!a || !b)
    return [struct(region.imageOffset ?? region[`${side}Offset`]), struct(region.imageExtent ?? region.extent)];
  const low = (axis: string): number => Math.min(whole(a[axis]), whole(b[axis]));
  const length = (axis: string): number => Math.abs(whole(a[axis]) - whole(b[axis]));
  return [
    { x: low('x'), y: low('y'), z: low('z') },
    { width: length('x'), height: length('y'), depth: length('z') },
  ];
}

function placeOf(resource: Resource, region: Fields, side: 'src' | 'dst'): ImageRegion | Buffer {
  if (resource.kind === 'buffer') return resource;
  const subresource = struct(region.imageSubresource ?? region[`${side}Subresource`]);
  const [offset, extent] = boxOf(region, side);
  const box = rectangleFrom(offset, extent);
  if (resource.unseen) {
    holdLayers(resource, subresource);
    holdSize(resource, { width: box.x + box.width, height: box.y + box.height });
  }
  const levels = regionOf(resource, subresource);
  if (resource.volume) {
    const reachesEnd = whole(offset.z) + whole(extent.depth) >= resource.layers >> levels.mip[0];
    levels.layer = spanOf(offset.z, reachesEnd ? resource.layers : extent.depth, resource.layers);
  }
  return part(resource, within(resource, levels, box));
}

function levelKey(place: ImageRegion | Buffer | undefined): string {
  return place?.kind === 'part' ? `${place.region.mip} ${place.region.layer}` : '';
}

/** Makes one transfer of those that have the same mips and layers. */
function join([first, ...others]: [Transfer, ...Transfer[]]): Transfer {
  if (others.length === 0) return first;
  const widen = (place: ImageRegion | Buffer): ImageRegion | Buffer =>
    place.kind === 'part' ? part(place.image, levelsOf(place)) : place;
  const to = widen(first.to);
  let unwritten: Region[] = to.kind === 'part' ? [to.region] : [];
  for (const transfer of [first, ...others.slice(0, MAX_JOINED_REGIONS)])
    if (transfer.to.kind === 'part') unwritten = subtract(unwritten, transfer.to.region);
  const irregular = unwritten.length > 0 || [first, ...others].some((transfer) => transfer.irregular);
  return { ...first, from: first.from && widen(first.from), to, irregular };
}

function addJoined(transfers: Transfer[], args: Fields, recording: Recording, { call }: Objects): void {
  const unmodelled = unmodelledIn('command', args);
  const groups = new Map<string, [Transfer, ...Transfer[]]>();
  for (const transfer of transfers) {
    const key = `${levelKey(transfer.from)}/${levelKey(transfer.to)}`;
    if (!groups.get(key)?.push(transfer)) groups.set(key, [transfer]);
  }
  for (const group of groups.values()) recording.add({ call, unmodelled, ...join(group) });
}

/** A resolve attachment could not move the picture, so a resolve that does is irregular. */
function moves({ srcOffset, dstOffset }: Fields): boolean {
  return ['x', 'y'].some((axis) => whole(struct(srcOffset)[axis]) !== whole(struct(dstOffset)[axis]));
}

/** A copy's extent is in the source's texels, so it says little of a target with another size of block. */
const isCompressed = (resource: Resource): boolean => resource.kind === 'image' && resource.format.includes('_BLOCK');

function transfer(op: Transfer['op'], title: string = op): Recorders[string] {
  return (args, recording, objects) => {
    const { images, buffers } = objects;
    // The commands of Vulkan 1.3 hold the same arguments in one structure.
    const info =
      'pRegions' in args ? args : struct(Object.values(args).find((value) => isStruct(value) && 'pRegions' in value));
    const from = images.get(info.srcImage) ?? buffers.get(info.srcBuffer);
    const { dstSubresource } = struct(structs(info.pRegions)[0]);
    const to =
      images.get(info.dstImage) ??
      buffers.get(info.dstBuffer) ??
      (from?.kind === 'image' ? unseenImage(info.dstImage, from.format, struct(dstSubresource), objects) : undefined);
    need(images.get(info.srcImage), TRANSFER_SRC, objects);
    need(images.get(info.dstImage), TRANSFER_DST, objects);
    // What the capture does not know belongs to someone else, who may read it.
    if (!to && from?.kind === 'image')
      recording.addShaders('dispatch', title).work.sampled.add(part(from, wholeOf(from)));
    // An upload to an unseen image is the runtime's own, as of a density map, and no part of the app's frame.
    if (!to || (to.kind === 'image' && to.unseen && from?.kind !== 'image')) return;
    const transfers = structs(info.pRegions).map(
      (region): Transfer => ({
        kind: 'transfer',
        op,
        title,
        from: from && placeOf(from, region, 'src'),
        to: placeOf(to, region, 'dst'),
        irregular:
          !from || (op === 'copy' && isCompressed(from) !== isCompressed(to)) || (op === 'resolve' && moves(region)),
      }),
    );
    addJoined(transfers, args, recording, objects);
  };
}

function clearImage(args: Fields, recording: Recording, objects: Objects): void {
  const image = objects.images.get(args.image);
  if (!image) return;
  need(image, TRANSFER_DST, objects);
  const cleared = structs(args.pRanges).map((range) => part(image, regionOf(image, range)));
  addJoined(
    cleared.map((to) => ({ kind: 'transfer', op: 'clear', title: 'clear', to, irregular: false })),
    args,
    recording,
    objects,
  );
}

function writeBuffer(op: Transfer['op'], title: string = op): Recorders[string] {
  return ({ dstBuffer }, recording, { buffers, call }) => {
    const to = buffers.get(dstBuffer);
    if (to) recording.add({ kind: 'transfer', op, title, to, irregular: true, call });
  };
}

const WITH_REGIONS = {
  vkCmdCopyBuffer: transfer('copy'),
  vkCmdCopyImage: transfer('copy'),
  vkCmdCopyBufferToImage: transfer('upload'),
  vkCmdCopyImageToBuffer: transfer('readBack', 'read back'),
  vkCmdBlitImage: transfer('blit'),
  vkCmdResolveImage: transfer('resolve'),
};

export const TRANSFER_COMMANDS: Recorders = {
  ...WITH_REGIONS,
  ...Object.fromEntries(Object.entries(WITH_REGIONS).map(([name, record]) => [`${name}2`, record])),
  vkCmdClearColorImage: clearImage,
  vkCmdClearDepthStencilImage: clearImage,
  vkCmdFillBuffer: writeBuffer('fill'),
  vkCmdUpdateBuffer: writeBuffer('update'),
  vkCmdCopyQueryPoolResults: writeBuffer('copyQueries', 'copy queries'),
};
