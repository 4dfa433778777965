// `exec --plan`: makes the calls of the tile heap for a program that has never heard of it. These hooks lie above all
// the others, so tilekit follows and saves the calls as they are changed. lib/exec/placing/placer.ts makes each choice.
#pragma once

#include <map>
#include <optional>
#include <unordered_set>
#include <utility>

#include "layer/state.h"

namespace tilekit::layer {

// clang-format off
#define TILEKIT_PLACING_CALLS(X) \
  X(AllocateCommandBuffers) X(AllocateMemory) X(BeginCommandBuffer) X(BindImageMemory) X(BindImageMemory2) \
  X(CmdBeginRenderPass) X(CmdBeginRenderPass2) X(CmdBindTileMemoryQCOM) X(CreateCommandPool) X(CreateFramebuffer) \
  X(CreateImage) X(CreateImageView) X(DestroyDevice) X(DestroyFramebuffer) X(DestroyImage) X(DestroyImageView) \
  X(FreeMemory) X(GetImageMemoryRequirements) X(GetImageMemoryRequirements2)
// clang-format on

// Where an image goes.
struct Spot {
  VkImageUsageFlags usage;
  VkDeviceSize offset;
  // The program made it transient, and so may demand lazily allocated memory for it.
  bool transient;
};

struct Framebuffer {
  VkFramebufferCreateInfo info;
  // An imageless framebuffer repeats its images' usage, which no longer holds. These take its place, by their views.
  std::map<std::vector<VkImageView>, VkFramebuffer> substitutes;
};

struct Placing {
  TILEKIT_PLACING_CALLS(TILEKIT_MEMBER)
  VkDevice device = nullptr;
  // A bit for each memory type of a tile heap, and for each other that is lazily allocated.
  uint32_t tileTypes = 0;
  uint32_t lazyTypes = 0;
  // The one allocation, which every command buffer binds.
  VkDeviceMemory memory = VK_NULL_HANDLE;
  std::vector<VkQueueFamilyProperties> families;

  // Guards the rest. A handle that is used again has its entry replaced.
  std::mutex mutex;
  std::unordered_map<VkImage, Spot> images;
  std::unordered_map<VkImageView, Spot> views;
  std::unordered_map<VkFramebuffer, Framebuffer> framebuffers;
  // Those of queues that cannot bind tile memory.
  std::unordered_set<VkCommandPool> otherPools;
  enum Level : uint8_t { kPrimary, kSecondary, kOfOtherPool };
  std::unordered_map<VkCommandBuffer, Level> commandBuffers;

  template <typename Handle>
  std::optional<Spot> SpotOf(const std::unordered_map<Handle, Spot>& spots, Handle handle) {
    const std::lock_guard lock(mutex);
    const auto found = spots.find(handle);
    return found != spots.end() ? std::optional(found->second) : std::nullopt;
  }
};

inline Placing& PlacingOf(const void* handle) { return *DeviceOf(handle).placing; }

// A program's description of an instance or a device, with more extensions.
template <typename Info>
class Extended : public Edited<Info> {
 public:
  explicit Extended(const Info& given)
      : Edited<Info>(given),
        names_(given.ppEnabledExtensionNames, given.ppEnabledExtensionNames + given.enabledExtensionCount) {}

  void Enable(const char* name) {
    for (const std::string_view each : names_)
      if (each == name) return;
    names_.push_back(name);
    this->head.enabledExtensionCount = Count(names_);
    this->head.ppEnabledExtensionNames = names_.data();
  }

 private:
  std::vector<const char*> names_;
};

// A program's description of a device, with the heap and its feature.
class WithHeap : public Extended<VkDeviceCreateInfo> {
 public:
  explicit WithHeap(const VkDeviceCreateInfo& given) : Extended(given) {
    Enable(kTileMemoryHeap);
    Put(feature_);
  }

 private:
  VkPhysicalDeviceTileMemoryHeapFeaturesQCOM feature_{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM,
                                                      nullptr, VK_TRUE};
};

// Gives a function of the layer's other hooks, by its name in the core.
using FindFunction = PFN_vkVoidFunction (*)(VkDevice, const char*);

// Has tilekit plan for a device that was made with the heap, and allocates what the plan needs.
void StartPlacing(VkPhysicalDevice physicalDevice, VkDevice handle, FindFunction find);

PFN_vkVoidFunction PlacingHook(std::string_view name);
PFN_vkVoidFunction PlacingCommandHook(std::string_view name);

}  // namespace tilekit::layer
