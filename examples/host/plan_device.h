// A Vulkan device with the tile heap enabled, and one command buffer. Nothing here depends on a plan.
#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

// Only for headers too old to have the tile heap's structures, and for `Make`.
#include "vulkan/declarations.h"

using tilekit::vulkan::Make;

#define MUST(function, ...)                                                                       \
  do {                                                                                            \
    const VkResult result = function(__VA_ARGS__);                                                \
    if (result < 0) throw std::runtime_error(#function " failed with " + std::to_string(result)); \
  } while (false)

struct Target {
  VkImage image;
  VkFormat format;
  VkExtent2D extent;
  VkImageUsageFlags usage;
};

class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  void start();

  // Creates an object that lasts as long as the device.
  template <typename Info, typename Handle>
  Handle create(VkResult(VKAPI_PTR* make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void(VKAPI_PTR* destroy)(VkDevice, Handle, const VkAllocationCallbacks*), const Info& info) {
    Handle object = VK_NULL_HANDLE;
    MUST(make, handle, &info, nullptr, &object);
    atEnd([this, destroy, object] { destroy(handle, object, nullptr); });
    return object;
  }
  void atEnd(std::function<void()> action) { cleanup_.push_back(std::move(action)); }

  VkDeviceSize tileHeapSize() const;
  bool hasTileBufferTransfers() const;
  VkDeviceMemory allocateTileMemory(VkDeviceSize size);
  VkDeviceMemory allocateOrdinary(const VkMemoryRequirements& needs, VkMemoryPropertyFlags properties = 0);
  Target createOrdinaryTarget(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage);

  // Records one batch into `commands`, submits it and waits.
  void submit(const std::function<void()>& record) const;

  VkPhysicalDevice physical = VK_NULL_HANDLE;
  VkDevice handle = VK_NULL_HANDLE;
  VkCommandBuffer commands = VK_NULL_HANDLE;

 private:
  bool isTileType(uint32_t type) const;

  std::vector<std::function<void()>> cleanup_;
  VkPhysicalDeviceMemoryProperties memory_{};
  uint32_t tileType_ = 0;
};

VkImageCreateInfo ImageInfo(VkFormat format, VkExtent2D extent, VkImageUsageFlags usage);
