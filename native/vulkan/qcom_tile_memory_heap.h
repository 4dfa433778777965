// VK_QCOM_tile_memory_heap: the structures that other calls chain.
#pragma once

#include "vulkan/device.h"

namespace tilekit::vulkan {

// Fills `storage` and gives what to chain: nothing where `reserve` is left out.
const void* ChainReserve(VkTileMemorySizeInfoQCOM& storage, const js::In& reserve, const void* next = nullptr);

// The same for a binding: null where `memory` is.
const VkTileMemoryBindInfoQCOM* BindInfo(VkTileMemoryBindInfoQCOM& storage, VkDeviceMemory memory);

}  // namespace tilekit::vulkan
