// An OpenXR runtime may make its images beneath the layer, so that they are used and never seen to be created. What
// the calls do with one then has to describe it.
import { MAX_LAYERS } from '../../model/description/resource.js';
import { MAX_EDGE, type Size } from '../../model/description/tile.js';
import { between, type Fields, handleOf, whole } from '../state/fields.js';
import type { Objects } from '../state/objects.js';
import type { Image } from '../steps/resources.js';

/** Takes `image` for the one of this handle. It has a size only once something is drawn or copied to it. */
export function addUnseen(handle: unknown, image: Image, { images }: Objects): Image {
  Object.assign(image, { handle: handleOf(handle), unseen: true, sharedWith: 'runtime', renderable: true });
  images.set(handle, image);
  return image;
}

/** Gives it the layers that a subresource names. A count past the limit means all that remain, which is at least one. */
export function holdLayers(image: Image, { baseArrayLayer, layerCount }: Fields): void {
  const count = whole(layerCount) <= MAX_LAYERS ? whole(layerCount) || 1 : 1;
  image.layers = between(whole(baseArrayLayer) + count, image.layers, MAX_LAYERS);
}

export function holdSize(image: Image, { width, height }: Size): void {
  image.width = between(width, image.width, MAX_EDGE);
  image.height = between(height, image.height, MAX_EDGE);
}
