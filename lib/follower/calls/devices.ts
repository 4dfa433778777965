import { chained, type Fields, type Flag, hasFlag, items, struct, structs, whole, word } from '../state/fields.js';
import type { Handlers, Objects } from '../state/objects.js';

const HEAP_TILE_MEMORY: Flag = [0x8, 'TILE_MEMORY'];
/** `VK_MAX_PHYSICAL_DEVICE_NAME_SIZE`. */
const MAX_DEVICE_NAME = 256;

function noteMemory({ physicalDevice, pMemoryProperties }: Fields, { devices }: Objects): void {
  const given = struct(struct(pMemoryProperties).memoryProperties ?? pMemoryProperties);
  // The arrays have a fixed length, and what lies past their counts means nothing.
  const heaps = structs(given.memoryHeaps).slice(0, whole(given.memoryHeapCount) || undefined);
  const types = structs(given.memoryTypes).slice(0, whole(given.memoryTypeCount) || undefined);
  const isTile = (heap: Fields | undefined): boolean => hasFlag(heap?.flags, HEAP_TILE_MEMORY);
  const physical = devices.physical(physicalDevice);
  physical.tileTypes = new Set(types.flatMap(({ heapIndex }, index) => (isTile(heaps[whole(heapIndex)]) ? index : [])));
  physical.heapBytes = Math.max(0, ...heaps.filter(isTile).map(({ size }) => whole(size))) || undefined;
}

export const DEVICE_CALLS: Handlers = {
  vkGetPhysicalDeviceMemoryProperties: noteMemory,
  vkGetPhysicalDeviceMemoryProperties2: noteMemory,
  vkGetPhysicalDeviceProperties2({ physicalDevice, pProperties }, { devices }) {
    const heap = chained(struct(pProperties), 'TILE_MEMORY_HEAP_PROPERTIES');
    if (!heap) return;
    const physical = devices.physical(physicalDevice);
    physical.queueSubmitBoundary = whole(heap.queueSubmitBoundary) > 0;
    physical.tileBufferTransfers = whole(heap.tileBufferTransfers) > 0;
  },
  vkCreateDevice({ physicalDevice, pCreateInfo, pDevice }, { devices }) {
    const info = struct(pCreateInfo);
    const tileMemoryHeap = whole(chained(info, 'TILE_MEMORY_HEAP_FEATURES')?.tileMemoryHeap) > 0;
    devices.add(pDevice, { physical: devices.physical(physicalDevice), tileMemoryHeap });
    devices.hasTileImages ||= items(info.ppEnabledExtensionNames).includes('VK_EXT_shader_tile_image');
  },
  tilekitDriver({ deviceName, driverID, heapSize, queueSubmitBoundary, tileBufferTransfers }, { devices }) {
    const heap = {
      size: whole(heapSize),
      queueSubmitBoundary: whole(queueSubmitBoundary) > 0,
      tileBufferTransfers: whole(tileBufferTransfers) > 0,
    };
    const name = word(deviceName).slice(0, MAX_DEVICE_NAME);
    devices.driver = { deviceName: name, driverID: whole(driverID), heap: heap.size > 0 ? heap : null };
  },
  vkDestroyDevice: ({ device }, { devices }) => devices.delete(device),
};
