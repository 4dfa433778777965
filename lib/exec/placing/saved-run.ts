// What the saved calls of an earlier run say of the images that could gain from tile memory.
import { invalid } from '../../base/tilekit-error.js';
import { readOpenCapture } from '../../files/capture.js';
import { fileKind } from '../../files/file-kind.js';
import { withInput } from '../../files/input-file.js';
import { needlessBits } from '../../follower/calls/image-needs.js';
import { masksOf } from '../../follower/calls/images.js';
import { type Fields, whole } from '../../follower/state/fields.js';
import type { Image, OptionalBit } from '../../follower/steps/resources.js';
import type { FrameGraph, UsedResource } from '../../frame/graph.js';
import { frameGraph } from '../../frame/parse/parse.js';
import { TILE_MEMORY_USAGE } from '../../gpu/device/vulkan-values.js';
import { CreationOrder, unknownLinkIn } from './creation-order.js';

export interface SavedImage {
  /** From `CreationOrder`. */
  key: string;
  image: Image;
  /** What it loses for tile memory, and its `VkImageCreateInfo` after that. */
  removed: OptionalBit[];
  info: Fields & { usage: number; flags: number };
  unknownLink: string | undefined;
}

export interface SavedRun {
  graph: FrameGraph;
  images: Map<UsedResource, SavedImage>;
}

function savedImage(key: string, image: Image, given: Fields): SavedImage {
  const removed = needlessBits(image);
  const masks = masksOf(given);
  const without = (wanted: OptionalBit['mask']): number =>
    removed.reduce((left, { mask, flag: [bit] }) => left - (mask === wanted ? bit : 0), whole(masks[wanted]));
  const info = { ...given, pNext: null, usage: without('usage') + TILE_MEMORY_USAGE, flags: without('flags') };
  return { key, image, removed, info, unknownLink: unknownLinkIn(given) };
}

export function readSavedRun(path: string): SavedRun {
  const order = new CreationOrder();
  const made = new Map<unknown, [key: string, image: Image, info: Fields]>();
  const onImage = (image: Image, info: Fields, device: unknown): void =>
    void made.set(image.handle, [order.next(device, info), image, info]);
  const graph = withInput(path, (input) => {
    if (fileKind(input.head) === 'frame')
      throw invalid(
        'This is a frame file. --plan takes the calls that `tilekit exec --save` wrote of the same program.',
      );
    return frameGraph(readOpenCapture(input, input.name, {}, onImage));
  });
  if (graph.resources.some(({ inTileMemory }) => inTileMemory))
    throw invalid(
      `${path} already has resources in tile memory. --plan takes the calls of a run that has none; plain exec checks a program's own use of it.`,
    );
  const images = graph.resources.flatMap((resource) => {
    const found = resource.spec.kind === 'image' && made.get(resource.handle);
    return found ? [[resource, savedImage(...found)] as const] : [];
  });
  return { graph, images: new Map(images) };
}
