// The plan's allocation, and the images that go in it.
#include "layer/placing.h"

namespace tilekit::layer {
namespace {

// Of each image that tilekit lists: its format, width, height, mips, layers, samples, usage and flags.
constexpr size_t kImageValues = 8;

VkTileMemoryRequirementsQCOM SizeByDriver(VkPhysicalDevice physicalDevice, VkDevice handle, const uint64_t* values) {
  const Device& device = DeviceOf(handle);
  const auto value = [&](size_t at) { return static_cast<uint32_t>(values[at]); };
  auto info = Make<VkImageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO);
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = static_cast<VkFormat>(value(0));
  info.extent = {value(1), value(2), 1};
  info.mipLevels = value(3);
  info.arrayLayers = value(4);
  info.samples = static_cast<VkSampleCountFlagBits>(value(5));
  info.usage = value(6);
  info.flags = value(7);
  auto tile = Make<VkTileMemoryRequirementsQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM);
  VkImageFormatProperties limits{};
  VkImage image = VK_NULL_HANDLE;
  if (device.instance->GetPhysicalDeviceImageFormatProperties(physicalDevice, info.format, info.imageType, info.tiling,
                                                              info.usage, info.flags, &limits) != VK_SUCCESS ||
      info.extent.width > limits.maxExtent.width || info.extent.height > limits.maxExtent.height ||
      info.mipLevels > limits.maxMipLevels || info.arrayLayers > limits.maxArrayLayers ||
      (limits.sampleCounts & info.samples) == 0 || device.CreateImage(handle, &info, nullptr, &image) != VK_SUCCESS)
    return tile;
  const VkImageMemoryRequirementsInfo2 question{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
  auto requirements = Make<VkMemoryRequirements2>(VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &tile);
  device.GetImageMemoryRequirements2(handle, &question, &requirements);
  device.DestroyImage(handle, image, nullptr);
  return tile;
}

// A size and an alignment for each image that tilekit lists.
Answer SizesByDriver(VkPhysicalDevice physicalDevice, VkDevice handle) {
  Answer images;
  Answer sizes;
  Ask("tilekitListImages", DeviceOf(handle).serial, Arguments(handle).words, images);
  for (size_t at = 0; at + kImageValues <= images.size(); at += kImageValues) {
    const VkTileMemoryRequirementsQCOM tile = SizeByDriver(physicalDevice, handle, &images[at]);
    sizes.insert(sizes.end(), {tile.size, tile.alignment});
  }
  return sizes;
}

VkResult CreateImage(VkDevice device, const VkImageCreateInfo* given, const VkAllocationCallbacks* allocator,
                     VkImage* made) {
  Placing& placing = PlacingOf(device);
  Answer answer;
  if (!Ask("tilekitPlaceImage", DeviceOf(device).serial, Arguments(device, given).words, answer) || answer.empty())
    return placing.CreateImage(device, given, allocator, made);
  Edited info(*given);
  info.head.usage = static_cast<VkImageUsageFlags>(answer[0]);
  info.head.flags = static_cast<VkImageCreateFlags>(answer[1]);
  for (const uint32_t type : {uint32_t{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO}, kImageUsage2, kImageFlags2})
    info.Remove(type);
  const VkResult result = placing.CreateImage(device, &info.head, allocator, made);
  const WideMask* wide = Find<WideMask>(given->pNext, kImageUsage2);
  const bool transient = ((wide != nullptr ? wide->mask : given->usage) & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) != 0;
  const std::lock_guard lock(placing.mutex);
  if (result == VK_SUCCESS) placing.images[*made] = {info.head.usage, answer[2], transient};
  return result;
}

void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* allocator) {
  Placing& placing = PlacingOf(device);
  {
    const std::lock_guard lock(placing.mutex);
    placing.images.erase(image);
  }
  placing.DestroyImage(device, image, allocator);
}

// The program allocates ordinary memory as it always did, which stays unused.
void OfferOrdinaryTypes(Placing& placing, VkImage image, VkMemoryRequirements& requirements) {
  const std::optional<Spot> spot = placing.SpotOf(placing.images, image);
  if (!spot) return;
  requirements.memoryTypeBits &= ~placing.tileTypes;
  if (spot->transient) requirements.memoryTypeBits |= placing.lazyTypes;
}

void GetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements* out) {
  PlacingOf(device).GetImageMemoryRequirements(device, image, out);
  OfferOrdinaryTypes(PlacingOf(device), image, *out);
}

void GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2* info,
                                 VkMemoryRequirements2* out) {
  PlacingOf(device).GetImageMemoryRequirements2(device, info, out);
  OfferOrdinaryTypes(PlacingOf(device), info->image, out->memoryRequirements);
}

void Redirect(Placing& placing, VkImage image, VkDeviceMemory& memory, VkDeviceSize& offset) {
  const std::optional<Spot> spot = placing.SpotOf(placing.images, image);
  if (!spot) return;
  memory = placing.memory;
  offset = spot->offset;
}

VkResult BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
  Redirect(PlacingOf(device), image, memory, offset);
  return PlacingOf(device).BindImageMemory(device, image, memory, offset);
}

VkResult BindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo* given) {
  std::vector infos(given, given + count);
  for (VkBindImageMemoryInfo& info : infos) Redirect(PlacingOf(device), info.image, info.memory, info.memoryOffset);
  return PlacingOf(device).BindImageMemory2(device, count, infos.data());
}

VkResult CreateImageView(VkDevice device, const VkImageViewCreateInfo* given, const VkAllocationCallbacks* allocator,
                         VkImageView* made) {
  Placing& placing = PlacingOf(device);
  const std::optional<Spot> spot = placing.SpotOf(placing.images, given->image);
  if (!spot) return placing.CreateImageView(device, given, allocator, made);
  Edited info(*given);
  if (auto* own = info.Edit<VkImageViewUsageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO))
    own->usage &= spot->usage;
  if (auto* own = info.Edit<WideMask>(kViewUsage2)) own->mask &= spot->usage;
  const VkResult result = placing.CreateImageView(device, &info.head, allocator, made);
  const std::lock_guard lock(placing.mutex);
  if (result == VK_SUCCESS) placing.views[*made] = *spot;
  return result;
}

void DestroyDevice(VkDevice device, const VkAllocationCallbacks* allocator) {
  if (device == nullptr) return;
  const Placing& placing = PlacingOf(device);
  placing.FreeMemory(device, placing.memory, nullptr);
  placing.DestroyDevice(device, allocator);
}

}  // namespace

void StartPlacing(VkPhysicalDevice physicalDevice, VkDevice handle, FindFunction find) {
  Device& device = DeviceOf(handle);
  const auto placing = std::make_shared<Placing>();
#define TILEKIT_FIND(name) placing->name = reinterpret_cast<PFN_vk##name>(find(handle, "vk" #name));
  TILEKIT_PLACING_CALLS(TILEKIT_FIND)
  placing->device = handle;
  const VkPhysicalDeviceMemoryProperties& memory = device.offer.memory;
  VkDeviceSize heapSize = 0;
  uint32_t tileType = kNoType;
  for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
    const VkMemoryHeap& heap = memory.memoryHeaps[memory.memoryTypes[type].heapIndex];
    const bool tile = (heap.flags & kTileHeapFlag) != 0;
    if (tile)
      placing->tileTypes |= 1U << type;
    else if ((memory.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT) != 0)
      placing->lazyTypes |= 1U << type;
    if (!tile || heap.size <= heapSize) continue;
    heapSize = heap.size;
    tileType = type;
  }
  if (heapSize == 0 || placing->CmdBindTileMemoryQCOM == nullptr) return;

  const Answer sizes = device.offer.heap ? Answer() : SizesByDriver(physicalDevice, handle);
  const Arguments question(handle, heapSize, device.offer.heap, Count(sizes), sizes.data());
  Answer plan;
  if (!Ask("tilekitPlan", device.serial, question.words, plan) || plan[0] == 0) return;
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, plan[0], tileType};
  if (placing->AllocateMemory(handle, &info, nullptr, &placing->memory) != VK_SUCCESS) return;
  uint32_t count = 0;
  device.instance->GetPhysicalDeviceQueueFamilyProperties(physicalDevice, &count, nullptr);
  placing->families.resize(count);
  device.instance->GetPhysicalDeviceQueueFamilyProperties(physicalDevice, &count, placing->families.data());
  device.placing = placing;
}

PFN_vkVoidFunction PlacingHook(std::string_view name) {
  TILEKIT_HOOK(CreateImage);
  TILEKIT_HOOK(DestroyImage);
  TILEKIT_HOOK(GetImageMemoryRequirements);
  TILEKIT_HOOK(GetImageMemoryRequirements2);
  TILEKIT_HOOK(BindImageMemory);
  TILEKIT_HOOK(BindImageMemory2);
  TILEKIT_HOOK(CreateImageView);
  TILEKIT_HOOK(DestroyDevice);
  return PlacingCommandHook(name);
}

}  // namespace tilekit::layer
