// What a physical device says of itself: its extensions, features, properties, memory and tools.
#include <algorithm>
#include <cstdio>

#include "layer/state.h"

namespace tilekit::layer {
namespace {

std::vector<VkExtensionProperties> DriverExtensions(VkPhysicalDevice physicalDevice) {
  const auto enumerate = InstanceOf(physicalDevice).EnumerateDeviceExtensionProperties;
  uint32_t count = 0;
  enumerate(physicalDevice, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> extensions(count);
  if (count > 0 && enumerate(physicalDevice, nullptr, &count, extensions.data()) < 0) count = 0;
  extensions.resize(count);
  return extensions;
}

bool Has(const std::vector<VkExtensionProperties>& extensions, std::string_view name) {
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](const auto& each) { return name == each.extensionName; });
}

uint32_t FirstType(const VkPhysicalDeviceMemoryProperties& memory, VkMemoryPropertyFlags flags) {
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++)
    if ((memory.memoryTypes[type].propertyFlags & flags) == flags) return type;
  return kNoType;
}

// A tile heap of the driver's own must be taken neither for the layer's nor for ordinary memory.
void HideHeap(VkPhysicalDeviceMemoryProperties& memory) {
  for (uint32_t index = 0; index < memory.memoryTypeCount; index++) {
    VkMemoryType& type = memory.memoryTypes[index];
    if ((memory.memoryHeaps[type.heapIndex].flags & kTileHeapFlag) != 0) type.propertyFlags = 0;
  }
  for (VkMemoryHeap& heap : memory.memoryHeaps) heap.flags &= ~kTileHeapFlag;
}

void AddHeap(Offer& offer, VkDeviceSize size) {
  constexpr VkMemoryPropertyFlags kLazy = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT;
  VkPhysicalDeviceMemoryProperties& memory = offer.memory;
  offer.ordinaryType = FirstType(memory, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  if (FirstType(memory, kLazy) == kNoType) {
    offer.lazyType = memory.memoryTypeCount++;
    memory.memoryTypes[offer.lazyType] = {kLazy, memory.memoryTypes[offer.ordinaryType].heapIndex};
  }
  // Lazy, as a debug build of ANGLE asserts that it is.
  offer.tileType = memory.memoryTypeCount++;
  memory.memoryTypes[offer.tileType] = {kLazy, memory.memoryHeapCount};
  memory.memoryHeaps[memory.memoryHeapCount++] = {size, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT | kTileHeapFlag};
}

VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice physicalDevice, const char* layer, uint32_t* count,
                                            VkExtensionProperties* out) {
  const bool ours = layer != nullptr && std::string_view(layer) == kLayerName;
  if (layer != nullptr && *layer != 0 && !ours)
    return InstanceOf(physicalDevice).EnumerateDeviceExtensionProperties(physicalDevice, layer, count, out);
  std::vector<VkExtensionProperties> all;
  if (!ours) all = DriverExtensions(physicalDevice);
  const Offer offer = OfferOf(physicalDevice);
  const auto isHidden = [&](const auto& each) {
    return offer.hidesHeap && std::string_view(each.extensionName) == kTileMemoryHeap;
  };
  all.erase(std::remove_if(all.begin(), all.end(), isHidden), all.end());
  for (const char* name : {offer.tiles ? kTileProperties : nullptr, offer.heap ? kTileMemoryHeap : nullptr,
                           VK_EXT_TOOLING_INFO_EXTENSION_NAME}) {
    if (name == nullptr || Has(all, name)) continue;
    std::snprintf(all.emplace_back().extensionName, VK_MAX_EXTENSION_NAME_SIZE, "%s", name);
    all.back().specVersion = 1;
  }
  return Enumerate(Count(all), count, out, [&](auto& each, uint32_t index) { each = all[index]; });
}

void GetPhysicalDeviceFeatures2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures2* features) {
  const Offer offer = OfferOf(physicalDevice);
  const Withheld<VkPhysicalDeviceTilePropertiesFeaturesQCOM> tiles(
      features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM, offer.tiles);
  const Withheld<VkPhysicalDeviceTileMemoryHeapFeaturesQCOM> heap(
      features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM, offer.heap || offer.hidesHeap);
  InstanceOf(physicalDevice).GetPhysicalDeviceFeatures2(physicalDevice, features);
  if (tiles.found != nullptr) tiles.found->tileProperties = VK_TRUE;
  if (heap.found != nullptr) heap.found->tileMemoryHeap = offer.heap ? VK_TRUE : VK_FALSE;
}

void FillHeapProperties(VkPhysicalDeviceTileMemoryHeapPropertiesQCOM& properties, const Settings& settings) {
  properties.queueSubmitBoundary = settings.queueSubmitBoundary;
  properties.tileBufferTransfers = settings.tileBufferTransfers;
}

void GetPhysicalDeviceProperties2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceProperties2* properties) {
  const Instance& instance = InstanceOf(physicalDevice);
  const Withheld<VkPhysicalDeviceTileMemoryHeapPropertiesQCOM> heap(
      properties, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM, OfferOf(physicalDevice).heap);
  instance.GetPhysicalDeviceProperties2(physicalDevice, properties);
  if (heap.found != nullptr) FillHeapProperties(*heap.found, *instance.settings);
}

void GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physicalDevice, VkPhysicalDeviceMemoryProperties* memory) {
  *memory = OfferOf(physicalDevice).memory;
}

void GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physicalDevice,
                                        VkPhysicalDeviceMemoryProperties2* properties) {
  InstanceOf(physicalDevice).GetPhysicalDeviceMemoryProperties2(physicalDevice, properties);
  const Offer offer = OfferOf(physicalDevice);
  if (offer.heap || offer.hidesHeap) properties->memoryProperties = offer.memory;
  if (!offer.heap) return;
  const uint32_t heap = offer.memory.memoryHeapCount - 1;
  if (auto* budget = Find<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(
          properties, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT))
    budget->heapBudget[heap] = offer.memory.memoryHeaps[heap].size;
}

// Narrows the driver's limits on a kind of image to those of tile memory.
VkResult LimitToTileMemory(VkPhysicalDevice physicalDevice, const VkPhysicalDeviceImageFormatInfo2& info,
                           VkImageFormatProperties& limits) {
  Answer answer;
  if (!Ask("vkGetPhysicalDeviceImageFormatProperties2", 0, Arguments(physicalDevice, &info).words, answer))
    return VK_SUCCESS;
  limits.sampleCounts &= static_cast<uint32_t>(answer[0]);
  limits.maxMipLevels = std::min(limits.maxMipLevels, static_cast<uint32_t>(answer[1]));
  limits.maxArrayLayers = std::min(limits.maxArrayLayers, static_cast<uint32_t>(answer[2]));
  if (limits.sampleCounts != 0) return VK_SUCCESS;
  limits = {};
  return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format, VkImageType type,
                                                VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                VkImageFormatProperties* limits) {
  const VkPhysicalDeviceImageFormatInfo2 given{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2, nullptr, format, type, tiling, usage, flags};
  Edited info(given);
  const bool tile = OfferOf(physicalDevice).heap && (RemoveTileUsage(info) & kTileUsage) != 0;
  const VkResult result =
      InstanceOf(physicalDevice)
          .GetPhysicalDeviceImageFormatProperties(physicalDevice, format, type, tiling, info.head.usage, flags, limits);
  return tile && result == VK_SUCCESS ? LimitToTileMemory(physicalDevice, given, *limits) : result;
}

VkResult GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physicalDevice,
                                                 const VkPhysicalDeviceImageFormatInfo2* given,
                                                 VkImageFormatProperties2* out) {
  Edited info(*given);
  const bool tile = OfferOf(physicalDevice).heap && (RemoveTileUsage(info) & kTileUsage) != 0;
  const VkResult result =
      InstanceOf(physicalDevice).GetPhysicalDeviceImageFormatProperties2(physicalDevice, &info.head, out);
  return tile && result == VK_SUCCESS ? LimitToTileMemory(physicalDevice, *given, out->imageFormatProperties) : result;
}

// By this a program can tell that the answers are modelled, and so tilekit's own commands do.
VkResult GetPhysicalDeviceToolProperties(VkPhysicalDevice physicalDevice, uint32_t* count,
                                         VkPhysicalDeviceToolProperties* out) {
  const Instance& instance = InstanceOf(physicalDevice);
  const Offer offer = OfferOf(physicalDevice);
  uint32_t others = 0;
  if (offer.driverHasTooling) instance.GetPhysicalDeviceToolProperties(physicalDevice, &others, nullptr);
  std::vector tools(others + 1,
                    Make<VkPhysicalDeviceToolProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TOOL_PROPERTIES));
  if (others > 0) instance.GetPhysicalDeviceToolProperties(physicalDevice, &others, &tools[1]);
  VkPhysicalDeviceToolProperties& own = tools[0];
  const bool models = offer.tiles || offer.heap;
  own.purposes = VK_TOOL_PURPOSE_VALIDATION_BIT | (models ? VK_TOOL_PURPOSE_ADDITIONAL_FEATURES_BIT : 0);
  std::snprintf(own.name, sizeof own.name, "tilekit");
  std::snprintf(own.layer, sizeof own.layer, "%s", kLayerName);
  std::snprintf(own.version, sizeof own.version, "%s", instance.settings->profile);
  std::snprintf(own.description, sizeof own.description, "%s%s%s", models ? "Models" : "Watches",
                offer.tiles ? " VK_QCOM_tile_properties" : "", offer.heap ? " VK_QCOM_tile_memory_heap" : "");
  return Enumerate(others + 1, count, out, [&](auto& each, uint32_t index) {
    tools[index].pNext = each.pNext;
    each = tools[index];
  });
}

}  // namespace

Offer OfferOf(VkPhysicalDevice physicalDevice) {
  Instance& instance = InstanceOf(physicalDevice);
  if (instance.settings == nullptr) return {};
  const std::lock_guard lock(instance.mutex);
  const auto [place, added] = instance.offers.try_emplace(physicalDevice);
  Offer& offer = place->second;
  if (!added) return offer;
  const std::vector<VkExtensionProperties> extensions = DriverExtensions(physicalDevice);
  const bool replaces = instance.settings->replacesDriver != 0;
  instance.GetPhysicalDeviceMemoryProperties(physicalDevice, &offer.memory);
  const bool hasRoom =
      offer.memory.memoryHeapCount < VK_MAX_MEMORY_HEAPS && offer.memory.memoryTypeCount + 2 <= VK_MAX_MEMORY_TYPES;
  offer.driverHasTooling =
      Has(extensions, VK_EXT_TOOLING_INFO_EXTENSION_NAME) && instance.GetPhysicalDeviceToolProperties != nullptr;
  const bool lends = instance.settings->lends != 0;
  offer.driverHasTiles = Has(extensions, kTileProperties);
  offer.tiles = lends && (replaces || !offer.driverHasTiles);
  offer.hidesHeap = instance.settings->heapSize == 0;
  offer.heap = lends && (replaces || !Has(extensions, kTileMemoryHeap)) && hasRoom && !offer.hidesHeap;
  if (offer.heap || offer.hidesHeap) HideHeap(offer.memory);
  if (offer.heap) AddHeap(offer, instance.settings->heapSize);
  return offer;
}

void TellOfMemory(VkPhysicalDevice physicalDevice, const Device& device) {
  Tell(Describe("vkGetPhysicalDeviceMemoryProperties"), device.serial,
       Arguments(physicalDevice, &device.offer.memory).words);
  if (!device.offer.heap && !device.enabledHeap) return;
  auto heap = Make<VkPhysicalDeviceTileMemoryHeapPropertiesQCOM>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM);
  auto properties = Make<VkPhysicalDeviceProperties2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &heap);
  // The instance may lack the call, unless the driver's own heap was enabled.
  if (device.offer.heap)
    FillHeapProperties(heap, *device.settings);
  else
    InstanceOf(physicalDevice).GetPhysicalDeviceProperties2(physicalDevice, &properties);
  Tell(Describe("vkGetPhysicalDeviceProperties2"), device.serial, Arguments(physicalDevice, &properties).words);
}

PFN_vkVoidFunction OfferHook(std::string_view name) {
  TILEKIT_HOOK(EnumerateDeviceExtensionProperties);
  TILEKIT_HOOK(GetPhysicalDeviceFeatures2);
  TILEKIT_HOOK(GetPhysicalDeviceProperties2);
  TILEKIT_HOOK(GetPhysicalDeviceMemoryProperties);
  TILEKIT_HOOK(GetPhysicalDeviceMemoryProperties2);
  TILEKIT_HOOK(GetPhysicalDeviceImageFormatProperties);
  TILEKIT_HOOK(GetPhysicalDeviceImageFormatProperties2);
  TILEKIT_HOOK(GetPhysicalDeviceToolProperties);
  return nullptr;
}

}  // namespace tilekit::layer
