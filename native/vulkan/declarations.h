// The system's Vulkan header, and what older versions of it lack. Values are from the Vulkan 1.4 specification.
#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <vector>

// Macros, because these values lie outside the enumerations of the headers that lack them.
#define TILEKIT_VK_TYPE(value) static_cast<VkStructureType>(value)

#ifndef VK_QCOM_tile_properties
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM TILEKIT_VK_TYPE(1000484000)
#define VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM TILEKIT_VK_TYPE(1000484001)

struct VkPhysicalDeviceTilePropertiesFeaturesQCOM {
  VkStructureType sType;
  void* pNext;
  VkBool32 tileProperties;
};

struct VkTilePropertiesQCOM {
  VkStructureType sType;
  void* pNext;
  VkExtent3D tileSize;
  VkExtent2D apronSize;
  VkOffset2D origin;
};

using PFN_vkGetFramebufferTilePropertiesQCOM = VkResult(VKAPI_PTR*)(VkDevice, VkFramebuffer, uint32_t*,
                                                                    VkTilePropertiesQCOM*);
using PFN_vkGetDynamicRenderingTilePropertiesQCOM = VkResult(VKAPI_PTR*)(VkDevice, const VkRenderingInfo*,
                                                                         VkTilePropertiesQCOM*);
#endif

#ifndef VK_QCOM_tile_memory_heap
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM TILEKIT_VK_TYPE(1000547000)
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM TILEKIT_VK_TYPE(1000547001)
#define VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM TILEKIT_VK_TYPE(1000547002)
#define VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM TILEKIT_VK_TYPE(1000547003)
#define VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM TILEKIT_VK_TYPE(1000547004)

struct VkPhysicalDeviceTileMemoryHeapFeaturesQCOM {
  VkStructureType sType;
  void* pNext;
  VkBool32 tileMemoryHeap;
};

struct VkPhysicalDeviceTileMemoryHeapPropertiesQCOM {
  VkStructureType sType;
  void* pNext;
  VkBool32 queueSubmitBoundary;
  VkBool32 tileBufferTransfers;
};

struct VkTileMemoryRequirementsQCOM {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize size;
  VkDeviceSize alignment;
};

struct VkTileMemoryBindInfoQCOM {
  VkStructureType sType;
  const void* pNext;
  VkDeviceMemory memory;
};

struct VkTileMemorySizeInfoQCOM {
  VkStructureType sType;
  const void* pNext;
  VkDeviceSize size;
};

using PFN_vkCmdBindTileMemoryQCOM = void(VKAPI_PTR*)(VkCommandBuffer, const VkTileMemoryBindInfoQCOM*);
#endif

#ifndef VK_KHR_maintenance5
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR TILEKIT_VK_TYPE(1000470000)
#define VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR TILEKIT_VK_TYPE(1000470006)

struct VkPhysicalDeviceMaintenance5FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance5;
};

struct VkBufferUsageFlags2CreateInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint64_t usage;
};
#endif

static_assert(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM == 1000484000);
static_assert(VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM == 1000484001);
static_assert(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM == 1000547000);
static_assert(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM == 1000547001);
static_assert(VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM == 1000547002);
static_assert(VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM == 1000547003);
static_assert(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM == 1000547004);
static_assert(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR == 1000470000);
static_assert(VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR == 1000470006);

static_assert(sizeof(VkPhysicalDeviceTilePropertiesFeaturesQCOM) == 24);
static_assert(sizeof(VkTilePropertiesQCOM) == 48 && offsetof(VkTilePropertiesQCOM, tileSize) == 16 &&
              offsetof(VkTilePropertiesQCOM, apronSize) == 28 && offsetof(VkTilePropertiesQCOM, origin) == 36);
static_assert(sizeof(VkPhysicalDeviceTileMemoryHeapFeaturesQCOM) == 24);
static_assert(sizeof(VkPhysicalDeviceTileMemoryHeapPropertiesQCOM) == 24 &&
              offsetof(VkPhysicalDeviceTileMemoryHeapPropertiesQCOM, tileBufferTransfers) == 20);
static_assert(sizeof(VkTileMemoryRequirementsQCOM) == 32 && offsetof(VkTileMemoryRequirementsQCOM, alignment) == 24);
static_assert(sizeof(VkTileMemoryBindInfoQCOM) == 24 && offsetof(VkTileMemoryBindInfoQCOM, memory) == 16);
static_assert(sizeof(VkTileMemorySizeInfoQCOM) == 24 && offsetof(VkTileMemorySizeInfoQCOM, size) == 16);
static_assert(sizeof(VkBufferUsageFlags2CreateInfoKHR) == 24);

namespace tilekit::vulkan {

// A zeroed structure of the given type.
template <typename T>
T Make(VkStructureType type, const void* next = nullptr) {
  T value{};
  value.sType = type;
  value.pNext = const_cast<void*>(next);
  return value;
}

template <typename T>
uint32_t Count(const std::vector<T>& items) {
  return static_cast<uint32_t>(items.size());
}

}  // namespace tilekit::vulkan
