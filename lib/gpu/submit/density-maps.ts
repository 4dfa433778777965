// The fragment density maps of foveated renders. They are at full density, so the picture is the same with them.
import type { Id } from '../../addon/vulkan.js';
import { type Memo, memo } from '../../base/memo.js';
import { TileKitError } from '../../base/tilekit-error.js';
import type { Pass } from '../../model/description/pass.js';
import { clearBytes } from '../commands/clear.js';
import type { Device } from '../device/device.js';
import { ASPECT } from '../device/vulkan-values.js';
import { barrier, queueOf } from '../memory/host-transfer.js';
import { createDensityMap } from '../pass/density-map.js';

const CACHED_MAPS = 16;

export class DensityMaps {
  readonly #device: Device;
  readonly #cache: Memo<{ view: Id; ids: Id[] }>;

  constructor(device: Device) {
    this.#device = device;
    this.#cache = memo(CACHED_MAPS, ({ ids }) => device.retire(ids));
  }

  viewFor(pass: Pass): Id {
    return this.#cache(`${pass.width} ${pass.height} ${pass.views}`, () => this.#create(pass)).view;
  }

  /** A driver may read the map on the host as the pass is recorded, so this alone among submissions is waited for. */
  #create(pass: Pass): { view: Id; ids: Id[] } {
    const device = this.#device;
    const { vk, timeoutMs } = device;
    const queue = queueOf(device);
    const { view, fence, ids } = device.building((scope) => {
      const { image, view, spec } = createDensityMap(device, scope, pass);
      const range = { image, aspect: ASPECT.color, mip: 0, mips: 1, layer: 0, layers: spec.layers };
      const recorded = queue.record(scope, (commands) => {
        vk.vkCmdPipelineBarrier(commands, [range]);
        vk.vkCmdClearColorImage(commands, range, clearBytes(spec.format, [1, 1, 1, 1]));
        barrier(device, commands);
      });
      const fence = scope.add(vk.vkCreateFence());
      vk.vkQueueSubmit(queue.id, [[recorded]], fence);
      return { view, fence, ids: scope.ids };
    });
    // The GPU may still be using the objects after a failure here, so they are left to go with the device.
    if (!vk.vkWaitForFences(fence, timeoutMs * 1e6))
      throw new TileKitError('TIMEOUT', `The GPU did not fill a density map within ${timeoutMs} ms, and may be hung.`);
    return { view, ids };
  }
}
