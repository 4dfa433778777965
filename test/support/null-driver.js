// @ts-nocheck: tests are not type-checked, and the benchmark imports this.
// The null driver (test/standins/null_driver.cc), opened through koffi.
import koffi from 'koffi';
import { STANDINS } from './environment.js';

/** Handles with Android's tag in the top byte. The null driver never follows one. */
export const TAGGED = {
  device: 0xb400007000000031n,
  framebuffer: 0xb400007000000041n,
  commandBuffer: 0xb400007000000051n,
  memory: 0xffffffffffffffffn,
};

/** The library, and what `adopt()` takes to reach it. */
export function nullDriver() {
  const library = koffi.load(`${STANDINS}/libnull_driver.so`);
  const vulkan = {
    getInstanceProcAddr: BigInt(koffi.address(library.symbol('vkGetInstanceProcAddr', 'void *'))),
    instance: 0xb400007000000011n,
    physicalDevice: 0xb400007000000021n,
    device: TAGGED.device,
    extensions: ['VK_QCOM_tile_properties', 'VK_QCOM_tile_memory_heap'],
    features: ['tileProperties', 'tileMemoryHeap'],
  };
  return { library, vulkan };
}
