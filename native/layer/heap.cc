// The tile heap over ordinary memory. An allocation from it is only a handle, and each resource that is bound to one
// gets memory of its own, so nothing is ever really lost: tilekit follows what would have been.
#include "layer/state.h"

namespace tilekit::layer {
namespace {

struct Images {
  using Handle = VkImage;
  using CreateInfo = VkImageCreateInfo;
  using BindInfo = VkBindImageMemoryInfo;
  using RequirementsInfo = VkImageMemoryRequirementsInfo2;
  using DeviceRequirementsInfo = VkDeviceImageMemoryRequirements;
  static constexpr const char* kCreate = "vkCreateImage";
  static constexpr const char* kGetRequirements2 = "vkGetImageMemoryRequirements2";
  static constexpr auto kRequirementsInfo = VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2;
  static constexpr auto kAll = &Device::images;
  static constexpr auto Create = &Device::CreateImage;
  static constexpr auto Destroy = &Device::DestroyImage;
  static constexpr auto Bind = &Device::BindImageMemory;
  static constexpr auto Bind2 = &Device::BindImageMemory2;
  static constexpr auto GetRequirements = &Device::GetImageMemoryRequirements;
  static constexpr auto GetRequirements2 = &Device::GetImageMemoryRequirements2;
  static constexpr auto GetDeviceRequirements = &Device::GetDeviceImageMemoryRequirements;

  template <typename Info>
  static Handle HandleIn(const Info& info) {
    return info.image;
  }

  static void AddShape(KindKey& kind, const CreateInfo& info) {
    AddTo(kind, info.flags, info.imageType, info.format, info.extent, info.mipLevels, info.arrayLayers, info.samples,
          info.tiling, info.usage);
  }

  static Resource Strip(Edited<CreateInfo>& info) {
    Resource resource;
    const uint64_t usage = RemoveTileUsage(info);
    resource.tile = (usage & kTileUsage) != 0;
    resource.transient = (usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) != 0;
    return resource;
  }
};

struct Buffers {
  using Handle = VkBuffer;
  using CreateInfo = VkBufferCreateInfo;
  using BindInfo = VkBindBufferMemoryInfo;
  using RequirementsInfo = VkBufferMemoryRequirementsInfo2;
  using DeviceRequirementsInfo = VkDeviceBufferMemoryRequirements;
  static constexpr const char* kCreate = "vkCreateBuffer";
  static constexpr const char* kGetRequirements2 = "vkGetBufferMemoryRequirements2";
  static constexpr auto kRequirementsInfo = VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2;
  static constexpr auto kAll = &Device::buffers;
  static constexpr auto Create = &Device::CreateBuffer;
  static constexpr auto Destroy = &Device::DestroyBuffer;
  static constexpr auto Bind = &Device::BindBufferMemory;
  static constexpr auto Bind2 = &Device::BindBufferMemory2;
  static constexpr auto GetRequirements = &Device::GetBufferMemoryRequirements;
  static constexpr auto GetRequirements2 = &Device::GetBufferMemoryRequirements2;
  static constexpr auto GetDeviceRequirements = &Device::GetDeviceBufferMemoryRequirements;

  template <typename Info>
  static Handle HandleIn(const Info& info) {
    return info.buffer;
  }

  static void AddShape(KindKey& kind, const CreateInfo& info) { AddTo(kind, info.flags, info.size, info.usage); }

  template <typename Flags>
  static Resource StripUsage(Flags& usage) {
    Resource resource;
    resource.tile = (usage & kTileUsage) != 0;
    resource.addressable = (usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0;
    // A buffer may have no other usage, and the driver needs one.
    if (resource.tile) usage = usage == kTileUsage ? Flags{VK_BUFFER_USAGE_TRANSFER_DST_BIT} : usage ^ kTileUsage;
    return resource;
  }

  static Resource Strip(Edited<CreateInfo>& info) {
    const Resource resource = StripUsage(info.head.usage);
    auto* wider = info.Edit<VkBufferUsageFlags2CreateInfoKHR>(VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR);
    return wider != nullptr ? StripUsage(wider->usage) : resource;
  }
};

template <typename Kind>
Resource Recall(Device& device, typename Kind::Handle handle) {
  const std::lock_guard lock(device.mutex);
  const auto found = (device.*Kind::kAll).find(Arguments::ToWord(handle));
  return found != (device.*Kind::kAll).end() ? found->second : Resource{};
}

template <typename Kind>
void Keep(Device& device, typename Kind::Handle handle, const Resource& resource) {
  const std::lock_guard lock(device.mutex);
  (device.*Kind::kAll)[Arguments::ToWord(handle)] = resource;
}

VkMemoryAllocateInfo AllocationOf(Device& device, VkDeviceMemory memory) {
  const std::lock_guard lock(device.mutex);
  const auto found = device.allocations.find(memory);
  return found != device.allocations.end() ? found->second : VkMemoryAllocateInfo{};
}

bool IsTileMemory(Device& device, VkDeviceMemory memory) {
  const VkMemoryAllocateInfo allocation = AllocationOf(device, memory);
  return allocation.allocationSize > 0 && allocation.memoryTypeIndex == device.offer.tileType;
}

// Strips the tile usage for the driver, and has tilekit size the resource.
template <typename Kind>
Resource Prepare(VkDevice handle, const typename Kind::CreateInfo* given, Edited<typename Kind::CreateInfo>& info) {
  Resource resource = Kind::Strip(info);
  if (!resource.tile) return resource;
  KindKey kind = Kind::kCreate;
  Kind::AddShape(kind, *given);
  // What a chain says of flags or usage is in a structure's first member.
  for (const void* link = given->pNext; link != nullptr; link = NextOf(link))
    AddTo(kind, TypeOf(link), static_cast<const WideMask*>(link)->mask);
  Device& device = DeviceOf(handle);
  const Answer answer = device.answers.Get(kind, [&] {
    Answer asked;
    return Ask(Kind::kCreate, device.serial, Arguments(handle, given).words, asked) ? asked : Answer{0, 0};
  });
  resource.tileSize = answer[0];
  resource.tileAlignment = answer[1];
  return resource;
}

// Adds the layer's types to the driver's requirements, and fills those of tile memory if they were asked for.
void Amend(const Device& device, Resource resource, VkMemoryRequirements& ordinary,
           VkTileMemoryRequirementsQCOM* tile) {
  const Offer& offer = device.offer;
  if (resource.tile && resource.tileAlignment == 0) {
    resource.tileAlignment = device.settings->alignment;
    resource.tileSize = (ordinary.size + resource.tileAlignment - 1) / resource.tileAlignment * resource.tileAlignment;
  }
  if (resource.transient && offer.lazyType != kNoType && ((ordinary.memoryTypeBits >> offer.ordinaryType) & 1) != 0)
    ordinary.memoryTypeBits |= 1U << offer.lazyType;
  if (resource.tileSize > 0) ordinary.memoryTypeBits |= 1U << offer.tileType;
  if (tile == nullptr) return;
  tile->size = resource.tileSize;
  tile->alignment = resource.tileSize > 0 ? resource.tileAlignment : 0;
}

template <typename Kind>
void GetRequirements(VkDevice handle, typename Kind::Handle resource, VkMemoryRequirements* out) {
  Device& device = DeviceOf(handle);
  (device.*Kind::GetRequirements)(handle, resource, out);
  Amend(device, Recall<Kind>(device, resource), *out, nullptr);
}

template <typename Kind>
void GetRequirements2(VkDevice handle, const typename Kind::RequirementsInfo* info, VkMemoryRequirements2* out) {
  Device& device = DeviceOf(handle);
  const Withheld<VkTileMemoryRequirementsQCOM> tile(out, VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM, true);
  (device.*Kind::GetRequirements2)(handle, info, out);
  Amend(device, Recall<Kind>(device, Kind::HandleIn(*info)), out->memoryRequirements, tile.found);
}

template <typename Kind>
void GetDeviceRequirements(VkDevice handle, const typename Kind::DeviceRequirementsInfo* given,
                           VkMemoryRequirements2* out) {
  Device& device = DeviceOf(handle);
  Edited createInfo(*given->pCreateInfo);
  const Resource resource = Prepare<Kind>(handle, given->pCreateInfo, createInfo);
  auto info = *given;
  info.pCreateInfo = &createInfo.head;
  const Withheld<VkTileMemoryRequirementsQCOM> tile(out, VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM, true);
  (device.*Kind::GetDeviceRequirements)(handle, &info, out);
  Amend(device, resource, out->memoryRequirements, tile.found);
}

// The rules go by the tile size, whether or not the program asks for it.
template <typename Kind>
void TellOfRequirements(VkDevice handle, typename Kind::Handle resource) {
  Device& device = DeviceOf(handle);
  const typename Kind::RequirementsInfo info{Kind::kRequirementsInfo, nullptr, resource};
  auto tile = Make<VkTileMemoryRequirementsQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM);
  auto out = Make<VkMemoryRequirements2>(VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &tile);
  if (device.offer.heap) {
    (device.*Kind::GetRequirements)(handle, resource, &out.memoryRequirements);
    Amend(device, Recall<Kind>(device, resource), out.memoryRequirements, &tile);
  } else {
    (device.*Kind::GetRequirements2)(handle, &info, &out);
  }
  Tell(Describe(Kind::kGetRequirements2), device.serial, Arguments(handle, &info, &out).words);
}

// It tells tilekit itself, so that the requirements follow the creation. It does so for a tile resource even where the
// device is not watched, since that breaks a rule.
template <typename Kind>
VkResult Create(VkDevice handle, const typename Kind::CreateInfo* given, const VkAllocationCallbacks* allocator,
                typename Kind::Handle* made) {
  Device& device = DeviceOf(handle);
  Edited info(*given);
  const Resource resource = device.offer.heap ? Prepare<Kind>(handle, given, info) : Kind::Strip(info);
  const VkResult result = (device.*Kind::Create)(handle, device.offer.heap ? &info.head : given, allocator, made);
  if (result != VK_SUCCESS) return result;
  if (device.offer.heap && (resource.tile || resource.transient || resource.addressable))
    Keep<Kind>(device, *made, resource);
  if constexpr (std::is_same_v<Kind, Images>)
    if (device.watched) device.kinds.AddImage(Arguments::ToWord(*made), *given);
  if (device.watched || resource.tile)
    Tell(Describe(Kind::kCreate), device.serial, Arguments(handle, given, allocator, made).words);
  if (resource.tile && device.enabledHeap) TellOfRequirements<Kind>(handle, *made);
  return result;
}

template <typename Kind>
void Destroy(VkDevice handle, typename Kind::Handle resource, const VkAllocationCallbacks* allocator) {
  Device& device = DeviceOf(handle);
  const VkDeviceMemory own = Recall<Kind>(device, resource).ownMemory;
  {
    const std::lock_guard lock(device.mutex);
    (device.*Kind::kAll).erase(Arguments::ToWord(resource));
  }
  (device.*Kind::Destroy)(handle, resource, allocator);
  if (own != VK_NULL_HANDLE) device.FreeMemory(handle, own, nullptr);
}

// Where `memory` is tile memory, changes it and the offset to the resource's own.
template <typename Kind>
VkResult Place(VkDevice handle, typename Kind::Handle bound, VkDeviceMemory& memory, VkDeviceSize& offset) {
  Device& device = DeviceOf(handle);
  if (!IsTileMemory(device, memory)) return VK_SUCCESS;
  Resource resource = Recall<Kind>(device, bound);
  VkMemoryRequirements needs{};
  (device.*Kind::GetRequirements)(handle, bound, &needs);
  auto flags = Make<VkMemoryAllocateFlagsInfo>(VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO);
  flags.flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  auto info =
      Make<VkMemoryAllocateInfo>(VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, resource.addressable ? &flags : nullptr);
  info.allocationSize = needs.size;
  // The driver's first type may not suit the resource. Some type does.
  info.memoryTypeIndex = device.offer.ordinaryType;
  while (needs.memoryTypeBits != 0 && ((needs.memoryTypeBits >> info.memoryTypeIndex) & 1) == 0)
    info.memoryTypeIndex = (info.memoryTypeIndex + 1) % VK_MAX_MEMORY_TYPES;
  const VkResult result = device.AllocateMemory(handle, &info, nullptr, &resource.ownMemory);
  if (result != VK_SUCCESS) return result;
  Keep<Kind>(device, bound, resource);
  memory = resource.ownMemory;
  offset = 0;
  return result;
}

template <typename Kind>
VkResult Bind(VkDevice handle, typename Kind::Handle resource, VkDeviceMemory memory, VkDeviceSize offset) {
  const VkResult result = Place<Kind>(handle, resource, memory, offset);
  return result == VK_SUCCESS ? (DeviceOf(handle).*Kind::Bind)(handle, resource, memory, offset) : result;
}

template <typename Kind>
VkResult Bind2(VkDevice handle, uint32_t count, const typename Kind::BindInfo* given) {
  std::vector<typename Kind::BindInfo> infos(given, given + count);
  for (auto& info : infos) {
    const VkResult result = Place<Kind>(handle, Kind::HandleIn(info), info.memory, info.memoryOffset);
    if (result != VK_SUCCESS) return result;
  }
  return (DeviceOf(handle).*Kind::Bind2)(handle, count, infos.data());
}

VkResult Allocate(VkDevice handle, const VkMemoryAllocateInfo* given, const VkAllocationCallbacks* allocator,
                  VkDeviceMemory* made) {
  Device& device = DeviceOf(handle);
  const bool tile = given->memoryTypeIndex == device.offer.tileType;
  if (!tile && given->memoryTypeIndex != device.offer.lazyType)
    return device.AllocateMemory(handle, given, allocator, made);
  if (tile && given->allocationSize > device.settings->heapSize) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
  VkMemoryAllocateInfo info = tile ? VkMemoryAllocateInfo{given->sType, nullptr, 1, 0} : *given;
  info.memoryTypeIndex = device.offer.ordinaryType;
  const VkResult result = device.AllocateMemory(handle, &info, allocator, made);
  if (result != VK_SUCCESS) return result;
  if (tile && !device.watched)
    Tell(Describe("vkAllocateMemory"), device.serial, Arguments(handle, given, allocator, made).words);
  const std::lock_guard lock(device.mutex);
  device.allocations[*made] = *given;
  return result;
}

// An allocation that fails may have broken a rule, so tilekit hears of it too, with no handle.
VkResult AllocateMemory(VkDevice handle, const VkMemoryAllocateInfo* given, const VkAllocationCallbacks* allocator,
                        VkDeviceMemory* made) {
  const VkResult result = Allocate(handle, given, allocator, made);
  if (result != VK_SUCCESS && DeviceOf(handle).enabledHeap)
    Tell(Describe("vkAllocateMemory"), DeviceOf(handle).serial, Arguments(handle, given, allocator, Word{0}).words);
  return result;
}

// What stands behind tile memory is one byte, which the program would write past.
VkResult MapMemory(VkDevice handle, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                   VkMemoryMapFlags flags, void** data) {
  Device& device = DeviceOf(handle);
  return IsTileMemory(device, memory) ? VK_ERROR_MEMORY_MAP_FAILED
                                      : device.MapMemory(handle, memory, offset, size, flags, data);
}

// The start of VkMemoryMapInfo, which older headers lack.
struct MapInfo {
  VkStructureType sType;
  const void* pNext;
  VkMemoryMapFlags flags;
  VkDeviceMemory memory;
};

VkResult MapMemory2(VkDevice handle, const MapInfo* info, void** data) {
  Device& device = DeviceOf(handle);
  if (IsTileMemory(device, info->memory)) return VK_ERROR_MEMORY_MAP_FAILED;
  PFN_vkVoidFunction map = device.GetDeviceProcAddr(handle, "vkMapMemory2KHR");
  if (map == nullptr) map = device.GetDeviceProcAddr(handle, "vkMapMemory2");
  return reinterpret_cast<decltype(&MapMemory2)>(map)(handle, info, data);
}

void FreeMemory(VkDevice handle, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
  Device& device = DeviceOf(handle);
  {
    const std::lock_guard lock(device.mutex);
    device.allocations.erase(memory);
  }
  device.FreeMemory(handle, memory, allocator);
}

void GetDeviceMemoryCommitment(VkDevice handle, VkDeviceMemory memory, VkDeviceSize* committed) {
  Device& device = DeviceOf(handle);
  *committed = AllocationOf(device, memory).allocationSize;
  if (*committed == 0) device.GetDeviceMemoryCommitment(handle, memory, committed);
}

}  // namespace

// The hook for both images and buffers. `before` and `after` are the parts of its name around the kind.
#define TILEKIT_HOOK_BOTH(before, after, hook)                                                 \
  if (name == before "Image" after) return reinterpret_cast<PFN_vkVoidFunction>(hook<Images>); \
  if (name == before "Buffer" after) return reinterpret_cast<PFN_vkVoidFunction>(hook<Buffers>)

PFN_vkVoidFunction CreationHook(std::string_view name) {
  TILEKIT_HOOK_BOTH("vkCreate", "", Create);
  return nullptr;
}

PFN_vkVoidFunction HeapHook(std::string_view name) {
  TILEKIT_HOOK_BOTH("vkDestroy", "", Destroy);
  TILEKIT_HOOK_BOTH("vkBind", "Memory", Bind);
  TILEKIT_HOOK_BOTH("vkBind", "Memory2", Bind2);
  TILEKIT_HOOK_BOTH("vkGet", "MemoryRequirements", GetRequirements);
  TILEKIT_HOOK_BOTH("vkGet", "MemoryRequirements2", GetRequirements2);
  TILEKIT_HOOK_BOTH("vkGetDevice", "MemoryRequirements", GetDeviceRequirements);
  TILEKIT_HOOK(AllocateMemory);
  TILEKIT_HOOK(MapMemory);
  TILEKIT_HOOK(MapMemory2);
  TILEKIT_HOOK(FreeMemory);
  TILEKIT_HOOK(GetDeviceMemoryCommitment);
  return nullptr;
}

}  // namespace tilekit::layer
