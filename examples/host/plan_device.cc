#include "plan_device.h"

#include <algorithm>
#include <cstring>

namespace {

// VkTileMemorySizeInfoQCOM exists only where both are enabled.
constexpr const char* kExtensions[]{"VK_QCOM_tile_memory_heap", "VK_QCOM_tile_properties"};
constexpr VkMemoryHeapFlags kTileHeapBit = 0x8;

bool HasExtensions(VkPhysicalDevice physical) {
  uint32_t count = 0;
  MUST(vkEnumerateDeviceExtensionProperties, physical, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> extensions(count);
  MUST(vkEnumerateDeviceExtensionProperties, physical, nullptr, &count, extensions.data());
  return std::all_of(std::begin(kExtensions), std::end(kExtensions), [&](const char* name) {
    return std::any_of(extensions.begin(), extensions.end(),
                       [&](const auto& offered) { return std::strcmp(offered.extensionName, name) == 0; });
  });
}

}  // namespace

VkImageCreateInfo ImageInfo(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage) {
  auto info = Make<VkImageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO);
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = format;
  info.extent = {extent.width, extent.height, 1};
  info.mipLevels = info.arrayLayers = 1;
  info.samples = VK_SAMPLE_COUNT_1_BIT;
  info.usage = usage;
  return info;
}

Device::~Device() {
  for (; !cleanup_.empty(); cleanup_.pop_back()) cleanup_.back()();
}

void Device::start() {
  const VkApplicationInfo application{
      VK_STRUCTURE_TYPE_APPLICATION_INFO, nullptr, "plan host", 1, nullptr, 0, VK_API_VERSION_1_1};
  const VkInstanceCreateInfo instanceInfo{
      VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr, 0, &application, 0, nullptr, 0, nullptr};
  VkInstance instance = VK_NULL_HANDLE;
  MUST(vkCreateInstance, &instanceInfo, nullptr, &instance);
  atEnd([instance] { vkDestroyInstance(instance, nullptr); });

  uint32_t count = 0;
  MUST(vkEnumeratePhysicalDevices, instance, &count, nullptr);
  std::vector<VkPhysicalDevice> all(count);
  MUST(vkEnumeratePhysicalDevices, instance, &count, all.data());
  const auto found = std::find_if(all.begin(), all.end(), HasExtensions);
  if (found == all.end()) {
    throw std::runtime_error(std::string("No device offers ") + kExtensions[0] + " and " + kExtensions[1] + ".");
  }
  physical = *found;
  vkGetPhysicalDeviceMemoryProperties(physical, &memory_);
  while (tileType_ < memory_.memoryTypeCount && !isTileType(tileType_)) tileType_++;
  if (tileType_ == memory_.memoryTypeCount) throw std::runtime_error("The device has no tile heap.");

  VkPhysicalDeviceTilePropertiesFeaturesQCOM tiles{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM,
                                                   nullptr, VK_TRUE};
  const VkPhysicalDeviceTileMemoryHeapFeaturesQCOM feature{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM, &tiles, VK_TRUE};
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
  const VkDeviceCreateInfo info{
      VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &feature, 0, 1, &queue, 0, nullptr, 2, kExtensions, nullptr};
  MUST(vkCreateDevice, physical, &info, nullptr, &handle);
  atEnd([this] { vkDestroyDevice(handle, nullptr); });

  VkCommandPool pool = create(vkCreateCommandPool, vkDestroyCommandPool,
                              VkCommandPoolCreateInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                                      VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, 0});
  auto buffer = Make<VkCommandBufferAllocateInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO);
  buffer.commandPool = pool;
  buffer.commandBufferCount = 1;
  MUST(vkAllocateCommandBuffers, handle, &buffer, &commands);
  atEnd([this, pool] { vkFreeCommandBuffers(handle, pool, 1, &commands); });
}

bool Device::isTileType(uint32_t type) const {
  return (memory_.memoryHeaps[memory_.memoryTypes[type].heapIndex].flags & kTileHeapBit) != 0;
}

VkDeviceSize Device::tileHeapSize() const { return memory_.memoryHeaps[memory_.memoryTypes[tileType_].heapIndex].size; }

bool Device::hasTileBufferTransfers() const {
  auto heap = Make<VkPhysicalDeviceTileMemoryHeapPropertiesQCOM>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM);
  auto properties = Make<VkPhysicalDeviceProperties2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &heap);
  vkGetPhysicalDeviceProperties2(physical, &properties);
  return heap.tileBufferTransfers == VK_TRUE;
}

VkDeviceMemory Device::allocateTileMemory(VkDeviceSize size) {
  return create(vkAllocateMemory, vkFreeMemory,
                VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, size, tileType_});
}

VkDeviceMemory Device::allocateOrdinary(const VkMemoryRequirements& needs, VkMemoryPropertyFlags properties) {
  for (uint32_t type = 0; type < memory_.memoryTypeCount; type++) {
    const bool suits = (memory_.memoryTypes[type].propertyFlags & properties) == properties;
    // An ordinary allocation must never pick the tile heap's type.
    if (suits && (needs.memoryTypeBits >> type & 1) != 0 && !isTileType(type)) {
      return create(vkAllocateMemory, vkFreeMemory,
                    VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type});
    }
  }
  throw std::runtime_error("No ordinary memory type suits.");
}

Target Device::createOrdinaryTarget(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage) {
  VkImage image = create(vkCreateImage, vkDestroyImage, ImageInfo(format, extent, usage));
  const VkImageMemoryRequirementsInfo2 which{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
  auto needs = Make<VkMemoryRequirements2>(VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2);
  vkGetImageMemoryRequirements2(handle, &which, &needs);
  MUST(vkBindImageMemory, handle, image, allocateOrdinary(needs.memoryRequirements), 0);
  return {image, format, extent, usage};
}

void Device::submit(const std::function<void()>& record) const {
  const auto begin = Make<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
  MUST(vkBeginCommandBuffer, commands, &begin);
  record();
  MUST(vkEndCommandBuffer, commands);
  const VkSubmitInfo batch{VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 0, nullptr, nullptr, 1, &commands, 0, nullptr};
  VkQueue queue = VK_NULL_HANDLE;
  vkGetDeviceQueue(handle, 0, 0, &queue);
  MUST(vkQueueSubmit, queue, 1, &batch, VK_NULL_HANDLE);
  MUST(vkQueueWaitIdle, queue);
}
