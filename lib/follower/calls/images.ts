// Images, their views, and the swapchains that own some.

import { FORMATS } from '../../model/description/formats.js';
import { ALL, one, type Region, type Span } from '../../model/description/region.js';
import { MAX_LAYERS, mostMips } from '../../model/description/resource.js';
import { MAX_EDGE } from '../../model/description/tile.js';
import {
  between,
  chained,
  type Fields,
  type Flag,
  handleOf,
  hasFlag,
  isEmptyMask,
  items,
  NONE,
  sampleCount,
  struct,
  structs,
  whole,
  word,
} from '../state/fields.js';
import {
  ASPECT_DEPTH,
  ASPECT_STENCIL,
  IMAGE_CREATE_ALIAS,
  IMAGE_CREATE_SPARSE_ALIASED,
  READABLE_USAGES,
  RENDERABLE_USAGES,
  USAGE_TILE_MEMORY,
} from '../state/flags.js';
import type { Handlers, Objects } from '../state/objects.js';
import { united, unmodelledIn } from '../state/unmodelled.js';
import type { Image } from '../steps/resources.js';
import { bitsIn, needView } from './image-needs.js';
import { bind, shareWithRuntime, unbind } from './memory.js';
import { addUnseen, holdLayers } from './unseen-images.js';

/** The masks of a `VkImageCreateInfo`, which under `VK_KHR_extended_flags` are in its chain. */
export function masksOf(info: Fields): Record<'flags' | 'usage' | 'stencilUsage', unknown> {
  return {
    flags: (chained(info, 'IMAGE_CREATE_FLAGS_2') ?? info).flags,
    usage: (chained(info, 'IMAGE_USAGE_FLAGS_2') ?? info).usage,
    stencilUsage: chained(info, 'IMAGE_STENCIL_USAGE')?.stencilUsage,
  };
}

/** From a `VkImageCreateInfo`. */
export function newImage(info: Fields): Image {
  const extent = struct(info.extent);
  const size = { width: between(extent.width, 1, MAX_EDGE), height: between(extent.height, 1, MAX_EDGE) };
  const format = word(info.format);
  const volume = whole(extent.depth) > 1;
  const samples = sampleCount(info.samples);
  const layers = between(volume ? extent.depth : info.arrayLayers, 1, MAX_LAYERS);
  const linear = word(info.tiling).endsWith('LINEAR');
  const { flags, usage, stencilUsage } = masksOf(info);
  const has = (flag: Flag): boolean => hasFlag(usage, flag) || hasFlag(stencilUsage, flag);
  const { optional, needs } = bitsIn({ flags, usage });
  return {
    kind: 'image',
    width: size.width,
    height: size.height,
    format,
    aspects: /_D\d+_.*_S8_/.test(format) ? 2 : 1,
    aspectsRead: 0,
    samples,
    mips: samples > 1 ? 1 : between(info.mipLevels, 1, mostMips(size)),
    layers,
    volume,
    renderable: RENDERABLE_USAGES.some(has),
    readable: READABLE_USAGES.some(has),
    tileUsage: has(USAGE_TILE_MEMORY),
    optional,
    needs,
    removed: undefined,
    unmodelled: NONE,
    sharedWith: linear ? 'linear' : undefined,
    aliasable: linear || hasFlag(flags, IMAGE_CREATE_ALIAS),
    aliased: hasFlag(flags, IMAGE_CREATE_SPARSE_ALIASED),
    // With every key from the start, all images have one shape, which makes a large capture much quicker to follow.
    name: undefined,
    viewName: undefined,
    handle: undefined,
    placement: undefined,
    memoryBytes: undefined,
    carried: false,
    readBack: false,
    destroyed: false,
    established: false,
    unseen: false,
  };
}

/** A count past the end, as `VK_REMAINING_MIP_LEVELS` is, means the rest. RenderDoc may write that as -1. */
export function spanOf(first: unknown, count: unknown, total: number): Span {
  const from = between(first, 0, total - 1);
  return [from, Math.min(from + (whole(count) || total), total)];
}

/** From a `VkImageSubresourceRange` or a `VkImageSubresourceLayers`. */
export function regionOf(image: Image, range: Fields): Region {
  const [depth, stencil] = [hasFlag(range.aspectMask, ASPECT_DEPTH), hasFlag(range.aspectMask, ASPECT_STENCIL)];
  return {
    aspect: image.aspects === 2 && depth !== stencil ? one(Number(stencil)) : [0, image.aspects],
    mip:
      range.mipLevel === undefined
        ? spanOf(range.baseMipLevel, range.levelCount, image.mips)
        : spanOf(range.mipLevel, 1, image.mips),
    layer: image.volume ? [0, image.layers] : spanOf(range.baseArrayLayer, range.layerCount, image.layers),
    x: ALL,
    y: ALL,
  };
}

/** For a handle that no call has made. A runtime's images are drawn to in their first mip. */
export function unseenImage(handle: unknown, format: unknown, range: Fields, objects: Objects): Image | undefined {
  if (whole(handle) === 0 || whole(range.baseMipLevel ?? range.mipLevel) > 0) return undefined;
  return addUnseen(handle, newImage({ format }), objects);
}

function destroyImage(handle: unknown, { images, runtimeImages }: Objects): void {
  const image = images.get(handle);
  unbind(image);
  if (!image) return;
  image.destroyed = true;
  runtimeImages.delete(image);
  images.delete(handle);
}

function noteRequirements(image: Image | undefined, requirements: unknown): void {
  if (image) image.memoryBytes = whole(struct(requirements).size);
}

function destroySwapchain({ swapchain }: Fields, objects: Objects): void {
  for (const image of objects.swapchains.get(swapchain)?.images ?? []) destroyImage(image, objects);
  objects.swapchains.delete(swapchain);
}

/** From an `XrSwapchainCreateInfo`, whose format is a number. */
function eyeImage({ format, width, height, arraySize, faceCount, mipCount, sampleCount }: Fields): Image {
  const name = FORMATS.find(({ value }) => value === whole(format))?.name ?? whole(format);
  return newImage({
    format: word(format).startsWith('VK_') ? format : `VK_FORMAT_${name}`,
    extent: { width, height },
    arrayLayers: (whole(arraySize) || 1) * (whole(faceCount) || 1),
    mipLevels: mipCount,
    samples: sampleCount,
  });
}

export const IMAGE_CALLS: Handlers = {
  vkCreateImage({ device, pCreateInfo, pImage, memoryRequirements }, objects) {
    const info = struct(pCreateInfo);
    const image = newImage(info);
    image.handle = handleOf(pImage);
    image.unmodelled = unmodelledIn('image', info);
    destroyImage(pImage, objects);
    objects.images.set(pImage, image);
    objects.onImage?.(image, info, device);
    noteRequirements(image, memoryRequirements);
    if (chained(info, 'IMAGE_SWAPCHAIN_CREATE_INFO')) image.sharedWith = 'swapchain';
    const external = chained(info, 'EXTERNAL_MEMORY_IMAGE');
    if ((external && !isEmptyMask(external.handleTypes)) || chained(info, 'NATIVE_BUFFER'))
      shareWithRuntime(image, objects);
  },
  vkDestroyImage: ({ image }, objects) => destroyImage(image, objects),
  vkGetImageMemoryRequirements: ({ image, pMemoryRequirements }, { images }) =>
    noteRequirements(images.get(image), pMemoryRequirements),
  vkGetImageMemoryRequirements2: ({ pInfo, pMemoryRequirements }, { images }) =>
    noteRequirements(images.get(struct(pInfo).image), struct(pMemoryRequirements).memoryRequirements),
  vkBindImageMemory: (args, objects) => bind(objects.images.get(args.image), args, objects),
  vkBindImageMemory2({ pBindInfos }, objects) {
    for (const info of structs(pBindInfos)) bind(objects.images.get(info.image), info, objects);
  },

  vkCreateImageView({ pCreateInfo, pView }, objects) {
    const { images, views } = objects;
    const info = struct(pCreateInfo);
    const range = struct(info.subresourceRange);
    const image = images.get(info.image) ?? unseenImage(info.image, info.format, range, objects);
    if (!image) return views.delete(pView);
    if (image.unseen) holdLayers(image, range);
    image.unmodelled = united(image.unmodelled, unmodelledIn('view', info));
    const region = regionOf(image, range);
    if (image.volume && !word(info.viewType).endsWith('3D'))
      region.layer = spanOf(range.baseArrayLayer, range.layerCount, image.layers);
    const format = word(info.format) || image.format;
    needView(image, format, objects);
    views.set(pView, { kind: 'part', image, region, format });
  },
  vkDestroyImageView: ({ imageView }, { views }) => views.delete(imageView),

  vkCreateSwapchain: ({ pCreateInfo, pSwapchain }, { swapchains }) =>
    swapchains.set(pSwapchain, { info: struct(pCreateInfo), images: new Set() }),
  vkGetSwapchainImages({ swapchain: handle, pSwapchainImages }, { swapchains, images }) {
    const swapchain = swapchains.get(handle);
    if (!swapchain) return;
    const { imageFormat: format, imageExtent: extent, imageArrayLayers: arrayLayers } = swapchain.info;
    const unmodelled = unmodelledIn('swapchain', swapchain.info);
    for (const image of items(pSwapchainImages)) {
      if (swapchain.images.has(whole(image))) continue;
      swapchain.images.add(whole(image));
      const made = newImage({ format, extent, arrayLayers });
      images.set(image, { ...made, handle: handleOf(image), unmodelled, renderable: true, sharedWith: 'swapchain' });
    }
  },
  vkDestroySwapchain: destroySwapchain,

  xrCreateSwapchain: ({ createInfo, swapchain }, { swapchains }) =>
    swapchains.set(swapchain, { info: struct(createInfo), images: new Set() }),
  /** GFXReconstruct's OpenXR layer leaves out the calls by which the runtime makes them. */
  xrEnumerateSwapchainImages({ swapchain: handle, images }, objects) {
    const swapchain = objects.swapchains.get(handle);
    for (const entry of structs(images)) {
      if (swapchain && !objects.images.get(entry.image)) {
        swapchain.images.add(whole(entry.image));
        objects.images.set(entry.image, {
          ...eyeImage(swapchain.info),
          handle: handleOf(entry.image),
          renderable: true,
        });
      }
      const image = objects.images.get(entry.image);
      if (image) shareWithRuntime(image, objects);
    }
  },
  xrDestroySwapchain: destroySwapchain,
};
