import { masksOf } from '../../follower/calls/images.js';
import { type Fields, isStruct, struct, whole, word } from '../../follower/state/fields.js';

/** The layer takes the first out, and changes the others. */
const KNOWN_LINKS = /IMAGE_(FORMAT_LIST|USAGE_FLAGS_2|CREATE_FLAGS_2)_/;

/** The type of a structure in a `VkImageCreateInfo`'s chain that the layer could not keep true. */
export function unknownLinkIn(info: Fields): string | undefined {
  let link = info.pNext;
  while (isStruct(link) && KNOWN_LINKS.test(word(link.sType))) link = link.pNext;
  return isStruct(link) ? String(link.sType) : undefined;
}

/** Tells an image again in another run: by how it is created, and by how many such its device made before it. */
export class CreationOrder {
  readonly #counts = new Map<string, number>();

  /** Counts an image, and gives its key. `info` is a `VkImageCreateInfo`. */
  next(device: unknown, info: Fields): string {
    const { width, height, depth } = struct(info.extent);
    const { usage, flags } = masksOf(info);
    const numbers = [width, height, depth, info.mipLevels, info.arrayLayers, usage, flags].map(whole);
    const movable = unknownLinkIn(info) === undefined;
    const kind = [info.imageType, info.format, info.samples, info.tiling, movable, ...numbers].join();
    const before = this.#counts.get(`${device} ${kind}`) ?? 0;
    this.#counts.set(`${device} ${kind}`, before + 1);
    return `${kind} ${before}`;
  }
}
