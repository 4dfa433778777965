import { masksOf } from '../../follower/calls/images.js';
import { type Fields, struct, whole } from '../../follower/state/fields.js';

/** Tells an image again in another run: by how it is created, and by how many such its device made before it. */
export class CreationOrder {
  readonly #counts = new Map<string, number>();

  /** Counts an image, and gives its key. `info` is a `VkImageCreateInfo`. */
  next(device: unknown, info: Fields): string {
    const { width, height, depth } = struct(info.extent);
    const { usage, flags } = masksOf(info);
    const numbers = [width, height, depth, info.mipLevels, info.arrayLayers, usage, flags].map(whole);
    const kind = [info.imageType, info.format, info.samples, info.tiling, ...numbers].join();
    const before = this.#counts.get(`${device} ${kind}`) ?? 0;
    this.#counts.set(`${device} ${kind}`, before + 1);
    return `${kind} ${before}`;
  }
}
