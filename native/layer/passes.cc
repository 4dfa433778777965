// The extensions' own functions, and the calls of rendering from which the driver must not learn of tile memory.
#include <list>

#include "layer/state.h"
#include "layer/system.h"

namespace tilekit::layer {
namespace {

constexpr uint32_t kLongestInheritedChain = 64;
// Of each tile: its size, apron and origin.
constexpr size_t kTileValues = 7;

Answer AskForTiles(const char* name, Device& device, const void* pass, const KindKey& kind) {
  return device.answers.Get(name + kind, [&]() -> Answer {
    Answer answer;
    if (Ask(name, device.serial, Arguments(device.handle, pass).words, answer)) return answer;
    return {device.settings->lastResortTile.width, device.settings->lastResortTile.height, 1, 0, 0, 0, 0};
  });
}

// The structure's head is left alone, since programs forget to set it.
void Fill(VkTilePropertiesQCOM& tile, const Answer& answer, size_t index) {
  const auto value = [&](size_t at) { return static_cast<uint32_t>(answer[index * kTileValues + at]); };
  tile.tileSize = {value(0), value(1), value(2)};
  tile.apronSize = {value(3), value(4)};
  tile.origin = {static_cast<int32_t>(value(5)), static_cast<int32_t>(value(6))};
}

VkResult GetFramebufferTilePropertiesQCOM(VkDevice handle, VkFramebuffer framebuffer, uint32_t* count,
                                          VkTilePropertiesQCOM* out) {
  Device& device = DeviceOf(handle);
  const Answer answer = AskForTiles("vkGetFramebufferTilePropertiesQCOM", device, framebuffer,
                                    device.kinds.OfFramebuffer(framebuffer).kind);
  return Enumerate(Count(answer) / kTileValues, count, out,
                   [&](auto& tile, uint32_t index) { Fill(tile, answer, index); });
}

VkResult GetDynamicRenderingTilePropertiesQCOM(VkDevice handle, const VkRenderingInfo* given,
                                               VkTilePropertiesQCOM* out) {
  Device& device = DeviceOf(handle);
  if (!device.offer.tiles) {
    Edited info(*given);
    info.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
    return device.GetDynamicRenderingTilePropertiesQCOM(handle, &info.head, out);
  }
  KindKey kind = device.kinds.OfRendering(*given);
  AddTo(kind, ReserveIn(given));
  Answer answer = AskForTiles("vkGetDynamicRenderingTilePropertiesQCOM", device, given, kind);
  answer.resize(kTileValues);
  Fill(*out, answer, 0);
  return VK_SUCCESS;
}

// Only tilekit needs to know.
void CmdBindTileMemoryQCOM(VkCommandBuffer /*commands*/, const VkTileMemoryBindInfoQCOM* /*info*/) {}

template <typename Info, auto Create>
VkResult CreateWithoutReserve(VkDevice device, const Info* given, const VkAllocationCallbacks* allocator,
                              VkRenderPass* made) {
  Edited info(*given);
  info.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
  return (DeviceOf(device).*Create)(device, &info.head, allocator, made);
}

constexpr auto CreateRenderPass = CreateWithoutReserve<VkRenderPassCreateInfo, &Device::CreateRenderPass>;
constexpr auto CreateRenderPass2 = CreateWithoutReserve<VkRenderPassCreateInfo2, &Device::CreateRenderPass2>;

void CmdBeginRendering(VkCommandBuffer commands, const VkRenderingInfo* given) {
  Edited info(*given);
  info.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
  DeviceOf(commands).CmdBeginRendering(commands, &info.head);
}

// A primary's inheritance is ignored, and so may dangle.
bool InheritsTileMemory(const void* link) {
  for (uint32_t depth = 0; link != nullptr && depth < kLongestInheritedChain; depth++, link = NextOf(link)) {
    if (!system::Readable(link, sizeof(VkBaseInStructure))) return false;
    if (depth == 0 && TypeOf(link) != VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO) return false;
    if (TypeOf(link) == VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM) return true;
  }
  return false;
}

VkResult BeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo* given) {
  const auto begin = DeviceOf(commands).BeginCommandBuffer;
  if (!InheritsTileMemory(given->pInheritanceInfo)) return begin(commands, given);
  Edited inheritance(*given->pInheritanceInfo);
  inheritance.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM);
  VkCommandBufferBeginInfo info = *given;
  info.pInheritanceInfo = &inheritance.head;
  return begin(commands, &info);
}

VkResult CreateImageView(VkDevice device, const VkImageViewCreateInfo* given, const VkAllocationCallbacks* allocator,
                         VkImageView* made) {
  Edited info(*given);
  if (auto* usage = info.Edit<VkImageViewUsageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO))
    usage->usage &= ~kTileUsage;
  if (auto* usage = info.Edit<WideMask>(kViewUsage2)) usage->mask &= ~uint64_t{kTileUsage};
  return DeviceOf(device).CreateImageView(device, &info.head, allocator, made);
}

// An imageless framebuffer repeats its images' usage.
VkResult CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* given,
                           const VkAllocationCallbacks* allocator, VkFramebuffer* made) {
  Edited info(*given);
  std::vector<VkFramebufferAttachmentImageInfo> images;
  std::list<Edited<VkFramebufferAttachmentImageInfo>> chains;
  if (auto* all =
          info.Edit<VkFramebufferAttachmentsCreateInfo>(VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO)) {
    images.assign(all->pAttachmentImageInfos, all->pAttachmentImageInfos + all->attachmentImageInfoCount);
    for (VkFramebufferAttachmentImageInfo& image : images) {
      RemoveTileUsage(chains.emplace_back(image));
      image = chains.back().head;
    }
    all->pAttachmentImageInfos = images.data();
  }
  return DeviceOf(device).CreateFramebuffer(device, &info.head, allocator, made);
}

}  // namespace

PFN_vkVoidFunction ExtensionHook(std::string_view name, const Device* device) {
  if (device == nullptr || (device->offer.tiles && device->enabledTiles)) {
    TILEKIT_HOOK(GetFramebufferTilePropertiesQCOM);
    TILEKIT_HOOK(GetDynamicRenderingTilePropertiesQCOM);
  }
  if (device == nullptr || (device->offer.heap && device->enabledHeap)) TILEKIT_HOOK(CmdBindTileMemoryQCOM);
  return nullptr;
}

PFN_vkVoidFunction PassHook(std::string_view name) {
  TILEKIT_HOOK(GetDynamicRenderingTilePropertiesQCOM);
  TILEKIT_HOOK(CreateRenderPass);
  TILEKIT_HOOK(CreateRenderPass2);
  TILEKIT_HOOK(CmdBeginRendering);
  TILEKIT_HOOK(BeginCommandBuffer);
  TILEKIT_HOOK(CreateImageView);
  TILEKIT_HOOK(CreateFramebuffer);
  return nullptr;
}

}  // namespace tilekit::layer
