// What the layer keeps of each instance and device, and the hooks that each file adds.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <string_view>
#include <unordered_map>

#include "layer/chain.h"
#include "layer/pass_kinds.h"

namespace tilekit::layer {

using vulkan::Count;
using vulkan::Make;

constexpr const char* kLayerName = "VK_LAYER_TILEKIT_fallback";
constexpr const char* kTileProperties = "VK_QCOM_tile_properties";
constexpr const char* kTileMemoryHeap = "VK_QCOM_tile_memory_heap";
// The bit of both images' and buffers' usage.
constexpr uint32_t kTileUsage = 0x08000000;
constexpr uint32_t kTileHeapFlag = 0x8;
constexpr uint32_t kNoType = UINT32_MAX;
constexpr size_t kMostWatchedCalls = 512;

// VK_KHR_extended_flags is newer than most headers. Each of these structures is one mask, which overrules the plain
// one.
constexpr uint32_t kImageFlags2 = 1000668001;
constexpr uint32_t kImageUsage2 = 1000668002;
constexpr uint32_t kViewUsage2 = 1000668003;
constexpr uint32_t kStencilUsage2 = 1000668005;
struct WideMask {
  VkStructureType sType;
  const void* pNext;
  uint64_t mask;
};

// clang-format off
#define TILEKIT_INSTANCE_CALLS(X) \
  X(CreateDevice) X(DestroyInstance) X(EnumerateDeviceExtensionProperties) X(GetPhysicalDeviceFeatures2) \
  X(GetPhysicalDeviceImageFormatProperties) X(GetPhysicalDeviceImageFormatProperties2) \
  X(GetPhysicalDeviceMemoryProperties) X(GetPhysicalDeviceMemoryProperties2) X(GetPhysicalDeviceProperties2) \
  X(GetPhysicalDeviceQueueFamilyProperties) X(GetPhysicalDeviceToolProperties)

#define TILEKIT_DEVICE_CALLS(X) \
  X(AllocateMemory) X(BeginCommandBuffer) X(BindBufferMemory) X(BindBufferMemory2) X(BindImageMemory) \
  X(BindImageMemory2) X(CmdBeginRendering) X(CreateBuffer) X(CreateDescriptorUpdateTemplate) X(CreateFramebuffer) \
  X(CreateImage) X(CreateImageView) X(CreateRenderPass) X(CreateRenderPass2) X(DestroyBuffer) \
  X(DestroyDescriptorUpdateTemplate) X(DestroyDevice) X(DestroyImage) X(FreeMemory) X(GetBufferMemoryRequirements) \
  X(GetBufferMemoryRequirements2) X(GetDeviceBufferMemoryRequirements) X(GetDeviceImageMemoryRequirements) \
  X(GetDeviceMemoryCommitment) X(GetDynamicRenderingTilePropertiesQCOM) X(GetImageMemoryRequirements) \
  X(GetImageMemoryRequirements2) X(MapMemory) X(DestroyFramebuffer) X(DestroyRenderPass) \
  X(GetFramebufferTilePropertiesQCOM)
// clang-format on

#define TILEKIT_MEMBER(name) PFN_vk##name name = nullptr;

// What the layer adds to one physical device.
struct Offer {
  bool tiles = false;
  bool heap = false;
  // It answers as a device that has none, whatever the driver has.
  bool hidesHeap = false;
  bool driverHasTiles = false;
  bool driverHasTooling = false;
  // With the heap and its types, which come last so that the driver's keep their numbers.
  VkPhysicalDeviceMemoryProperties memory{};
  uint32_t tileType = kNoType;
  // Added where the driver has none: a program that finds only the tile type to be lazy would take it for transients.
  uint32_t lazyType = kNoType;
  // The driver's type behind those two.
  uint32_t ordinaryType = 0;
};

// What each watching hook calls.
using Below = std::atomic<PFN_vkVoidFunction>[kMostWatchedCalls];

struct Instance {
  TILEKIT_INSTANCE_CALLS(TILEKIT_MEMBER)
  PFN_vkGetInstanceProcAddr GetInstanceProcAddr = nullptr;
  // Null without tilekit, when the layer passes everything through.
  const Settings* settings = nullptr;
  // For the calls on a device that were looked up on the instance, as the loader does those of an instance's extension.
  Below below = {};

  // Guards the rest.
  std::mutex mutex;
  std::unordered_map<VkPhysicalDevice, Offer> offers;
};

// An image or buffer whose memory requirements are not just the driver's.
struct Resource {
  bool tile = false;
  bool transient = false;
  bool addressable = false;
  // Both are 0 if tilekit was not there to ask.
  VkDeviceSize tileSize = 0;
  VkDeviceSize tileAlignment = 0;
  // Bound in place of the tile memory.
  VkDeviceMemory ownMemory = VK_NULL_HANDLE;
};

// Sizes by handles, for any thread. A handle that is not there has 0.
class Sizes {
 public:
  void Set(Word handle, VkDeviceSize size) {
    const std::lock_guard lock(mutex_);
    if (size > 0)
      sizes_[handle] = size;
    else
      sizes_.erase(handle);
  }

  VkDeviceSize Of(Word handle) {
    const std::lock_guard lock(mutex_);
    const auto found = sizes_.find(handle);
    return found != sizes_.end() ? found->second : 0;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<Word, VkDeviceSize> sizes_;
};

struct Placing;

struct Device {
  [[nodiscard]] bool HasDriversHeap() const { return enabledHeap && !offer.heap; }

  TILEKIT_DEVICE_CALLS(TILEKIT_MEMBER)
  PFN_vkGetDeviceProcAddr GetDeviceProcAddr = nullptr;
  VkDevice handle = nullptr;
  const Instance* instance = nullptr;
  const Settings* settings = nullptr;
  uint32_t serial = 0;
  Offer offer;
  bool enabledTiles = false;
  bool enabledHeap = false;
  // Its calls go to tilekit.
  bool watched = false;
  // Only where a plan has something for its tile memory.
  std::shared_ptr<Placing> placing;
  Below below = {};
  // What this device's own look-up gives for the calls that were looked up on its instance.
  Below own = {};

  // The driver is asked for the tiles of each pass.
  bool asksDriver = false;
  PassKinds kinds;
  Remembered<std::vector<VkTilePropertiesQCOM>> driverTiles;
  // tilekit's answers, so that a steady frame waits for none.
  Remembered<Answer> answers;
  // Of the driver's own heap: each allocation, and what each command buffer has bound.
  Sizes tileAllocations;
  Sizes reserves;

  // Guards the rest.
  std::mutex mutex;
  std::unordered_map<Word, Resource> images;
  std::unordered_map<Word, Resource> buffers;
  // The allocations of the layer's own types.
  std::unordered_map<VkDeviceMemory, VkMemoryAllocateInfo> allocations;
};

// The instances or the devices, by any dispatchable handle of theirs. Every call looks here, so finding takes no lock:
// a node is never freed, only used again.
template <typename T>
class Directory {
 public:
  static T& Of(const void* handle) { return *NodeOf(KeyOf(handle))->value; }

  static void Add(const void* handle, T* value) {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    Node* node = NodeOf(nullptr);
    if (node == nullptr) first = node = new Node{{nullptr}, nullptr, first};
    node->value = value;
    node->key = KeyOf(handle);
  }

  // Call it before the driver destroys the object, after which another may get its key.
  static void Remove(const void* handle) {
    Node* node = NodeOf(KeyOf(handle));
    delete node->value;
    node->key = nullptr;
  }

 private:
  struct Node {
    std::atomic<void*> key;
    T* value;
    Node* next;
  };

  static void* KeyOf(const void* handle) { return *static_cast<void* const*>(handle); }

  static Node* NodeOf(const void* key) {
    Node* node = first;
    while (node != nullptr && node->key != key) node = node->next;
    return node;
  }

  static inline std::atomic<Node*> first{nullptr};
};

inline Instance& InstanceOf(const void* handle) { return Directory<Instance>::Of(handle); }
inline Device& DeviceOf(const void* handle) { return Directory<Device>::Of(handle); }

// In a function with a `name`, which has no suffix of KHR or EXT, returns the hook of that name.
#define TILEKIT_HOOK(hook) \
  if (name == "vk" #hook) return reinterpret_cast<PFN_vkVoidFunction>(hook)

PFN_vkVoidFunction GetInstanceProcAddr(VkInstance handle, const char* fullName);
PFN_vkVoidFunction GetDeviceProcAddr(VkDevice handle, const char* fullName);

PFN_vkVoidFunction OfferHook(std::string_view name);
PFN_vkVoidFunction CreationHook(std::string_view name);
PFN_vkVoidFunction HeapHook(std::string_view name);
PFN_vkVoidFunction PassHook(std::string_view name);
// The extensions' own functions. With a device, those that it enabled and its driver lacks.
PFN_vkVoidFunction ExtensionHook(std::string_view name, const Device* device);
PFN_vkVoidFunction TemplateHook(std::string_view name);

// A function that calls `below` and tells tilekit; or `below` itself, where tilekit does not want the call.
PFN_vkVoidFunction Watch(Below& table, const char* name, PFN_vkVoidFunction below);

// A function that serves every device of an instance, by calling what GetDeviceProcAddr gives for the one in hand.
PFN_vkVoidFunction ByDevice(Below& table, const char* name, PFN_vkVoidFunction below);

// Sees a watched call just after tilekit has been told of it.
using Observer = void (*)(Device& device, const Word* arguments);
Observer ObserverOf(std::string_view name);

// Whether it has the extension and its feature, and the layer does not answer in its place.
bool DriverGivesTiles(VkPhysicalDevice physicalDevice);

// Tells tilekit which GPU it is, and so whose tiles those of `tilekitCmdTiles` are.
void TellOfDriver(VkPhysicalDevice physicalDevice, const Device& device);

// A function that Vulkan took in from an extension has both names.
inline std::string_view CoreName(std::string_view name) {
  const std::string_view suffix = name.substr(name.size() > 3 ? name.size() - 3 : 0);
  return suffix == "KHR" || suffix == "EXT" ? name.substr(0, name.size() - 3) : name;
}

Offer OfferOf(VkPhysicalDevice physicalDevice);

// Tells tilekit of the physical device's memory, which the program may never have asked about.
void TellOfMemory(VkPhysicalDevice physicalDevice, const Device& device);

// Takes the tile usage out of an image's description, and gives the usage that it had.
template <typename Info>
uint64_t RemoveTileUsage(Edited<Info>& info) {
  const auto strip = [](auto& mask) {
    const uint64_t given = mask;
    // An image may have no other usage, and the driver needs one.
    if ((mask & kTileUsage) != 0)
      mask = mask == kTileUsage ? uint32_t{VK_IMAGE_USAGE_TRANSFER_DST_BIT} : mask ^ kTileUsage;
    return given;
  };
  uint64_t usage = strip(info.head.usage);
  if (auto* wide = info.template Edit<WideMask>(kImageUsage2)) usage = strip(wide->mask);
  if (auto* wide = info.template Edit<WideMask>(kStencilUsage2)) usage |= strip(wide->mask);
  if (auto* stencil =
          info.template Edit<VkImageStencilUsageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_STENCIL_USAGE_CREATE_INFO))
    usage |= strip(stencil->stencilUsage);
  return usage;
}

// Vulkan's two steps of counting and then filling.
template <typename T, typename Fill>
VkResult Enumerate(uint32_t total, uint32_t* count, T* out, Fill fill) {
  if (out == nullptr || *count > total) *count = total;
  for (uint32_t index = 0; out != nullptr && index < *count; index++) fill(out[index], index);
  return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

}  // namespace tilekit::layer
