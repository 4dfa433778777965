// What the layer asks where the driver cannot answer, and the chosen profile's replies.
import { messageOf } from '../../base/tilekit-error.js';
import type { Handler } from '../../follower/follower.js';
import { type Fields, struct } from '../../follower/state/fields.js';
import type { Objects } from '../../follower/state/objects.js';
import { Table } from '../../follower/state/table.js';
import type { Resource } from '../../follower/steps/resources.js';
import type { TileGeometry } from '../../model/description/tile.js';
import { softwareTiles, type TileDevice } from '../../model/profiles/device.js';
import { dynamicTarget, framebufferTarget, passOf, type Target } from './passes.js';
import { bufferVerdict, formatLimits, imageVerdict, type Verdict } from './requirements.js';

export class Answers {
  /** Whether the profile has given a size or a tile. */
  modelled = false;
  /** Whether it has given a size. */
  #sizes = false;
  readonly #device: TileDevice;
  readonly #objects: Objects;
  readonly #note: (note: string) => void;
  readonly #framebuffers = new Table<Target>();

  /** The calls that the answers depend on. Each comes after the follower has had it. */
  readonly handlers: Record<string, Handler> = {
    vkCreateFramebuffer: ({ pCreateInfo, pFramebuffer }) => {
      const info = struct(pCreateInfo);
      const pass = this.#objects.renderPasses.get(info.renderPass);
      if (pass) this.#framebuffers.set(pFramebuffer, framebufferTarget(info, pass));
    },
    vkCreateImage: ({ pCreateInfo, pImage }) =>
      this.#explain(this.#objects.images.get(pImage), () => imageVerdict(this.#device, struct(pCreateInfo))),
    vkCreateBuffer: ({ pCreateInfo, pBuffer }) =>
      this.#explain(this.#objects.buffers.get(pBuffer), () => bufferVerdict(this.#device, struct(pCreateInfo))),
    vkDestroyFramebuffer: (args) => this.#framebuffers.delete(args.framebuffer),
  };

  /** Each question comes as the call that raised it, before the driver has that. */
  readonly questions: Record<string, (args: Fields) => number[]> = {
    vkCreateImage: (args) => this.#size('An image', imageVerdict(this.#device, struct(args.pCreateInfo))),
    vkCreateBuffer: (args) => this.#size('A buffer', bufferVerdict(this.#device, struct(args.pCreateInfo))),
    vkGetPhysicalDeviceImageFormatProperties2: (args) => formatLimits(this.#device, struct(args.pImageFormatInfo)),
    vkGetFramebufferTilePropertiesQCOM: (args) => this.#tiles(this.#framebuffers.get(args.framebuffer)),
    vkGetDynamicRenderingTilePropertiesQCOM: (args) =>
      this.#tiles(dynamicTarget(struct(args.pRenderingInfo), this.#objects)),
  };

  constructor(device: TileDevice, objects: Objects, note: (note: string) => void) {
    this.#device = device;
    this.#objects = objects;
    this.#note = note;
  }

  /** A driver gives no reason for a size of 0, and the model does. */
  #explain(resource: Resource | undefined, judge: () => Verdict): void {
    if (!resource?.tileUsage || !this.#sizes) return;
    const { size, alignment, reason } = judge();
    if (size > 0) return;
    this.#objects.tiles.requirements.set(resource, { size, alignment });
    this.#objects.tiles.report.refuse(resource, `Its size in tile memory is 0: ${reason}.`);
  }

  #size(what: string, { size, reason, alignment }: Verdict): number[] {
    this.modelled = this.#sizes = true;
    if (size === 0) this.#note(`${what} with the tile usage was given a tile size of 0: ${reason}.`);
    const { profile, tileHeap } = this.#device;
    if (!tileHeap.onDevice) this.#note(`${profile.name} has no tile heap. The program was lent the Adreno 830's.`);
    return [size, alignment || tileHeap.alignment];
  }

  #tiles(target: Target | undefined): number[] {
    this.modelled = true;
    return (target ? this.#tilesOf(target) : []).flatMap(({ tileSize, apronSize, origin }) => [
      ...[tileSize.width, tileSize.height, tileSize.depth],
      ...[apronSize.width, apronSize.height, origin.x, origin.y],
    ]);
  }

  #tilesOf(target: Target): TileGeometry[] {
    const { profile, tileHeap } = this.#device;
    try {
      return softwareTiles(passOf(target), profile, tileHeap.onDevice);
    } catch (error) {
      this.#note(`A tile query was given the smallest tile, since the model cannot take its pass: ${messageOf(error)}`);
      const tileSize = { ...profile.tileAlignment, depth: 1 };
      return [{ tileSize, apronSize: { width: 0, height: 0 }, origin: { x: 0, y: 0 } }];
    }
  }
}
