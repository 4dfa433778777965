// What the plan's images need of command buffers: the binding, and framebuffers.
#include <algorithm>

#include "layer/placing.h"

namespace tilekit::layer {
namespace {

VkResult CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkCommandPool* made) {
  Placing& placing = PlacingOf(device);
  const VkResult result = placing.CreateCommandPool(device, info, allocator, made);
  if (result != VK_SUCCESS) return result;
  const std::lock_guard lock(placing.mutex);
  placing.otherPools.erase(*made);
  if ((placing.families[info->queueFamilyIndex].queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)) == 0)
    placing.otherPools.insert(*made);
  return result;
}

VkResult AllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* made) {
  Placing& placing = PlacingOf(device);
  const VkResult result = placing.AllocateCommandBuffers(device, info, made);
  const std::lock_guard lock(placing.mutex);
  Placing::Level level = info->level == VK_COMMAND_BUFFER_LEVEL_PRIMARY ? Placing::kPrimary : Placing::kSecondary;
  if (placing.otherPools.count(info->commandPool) > 0) level = Placing::kOfOtherPool;
  for (uint32_t index = 0; result == VK_SUCCESS && index < info->commandBufferCount; index++)
    placing.commandBuffers[made[index]] = level;
  return result;
}

VkResult BeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo* given) {
  Placing& placing = PlacingOf(commands);
  const Placing::Level level = [&] {
    const std::lock_guard lock(placing.mutex);
    return placing.commandBuffers[commands];
  }();
  VkTileMemoryBindInfoQCOM binding{VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM, nullptr, placing.memory};
  if (level != Placing::kSecondary || (given->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) == 0) {
    const VkResult result = placing.BeginCommandBuffer(commands, given);
    if (result == VK_SUCCESS && level != Placing::kOfOtherPool) placing.CmdBindTileMemoryQCOM(commands, &binding);
    return result;
  }
  VkCommandBufferInheritanceInfo inheritance = *given->pInheritanceInfo;
  binding.pNext = std::exchange(inheritance.pNext, &binding);
  // It is only a hint, and a substitute may be begun in its place.
  inheritance.framebuffer = VK_NULL_HANDLE;
  VkCommandBufferBeginInfo info = *given;
  info.pInheritanceInfo = &inheritance;
  return placing.BeginCommandBuffer(commands, &info);
}

VkResult CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* info, const VkAllocationCallbacks* allocator,
                           VkFramebuffer* made) {
  Placing& placing = PlacingOf(device);
  const VkResult result = placing.CreateFramebuffer(device, info, allocator, made);
  if (result != VK_SUCCESS || (info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) == 0) return result;
  const std::lock_guard lock(placing.mutex);
  placing.framebuffers[*made] = {*info, {}};
  return result;
}

VkFramebuffer SubstituteFor(Placing& placing, const VkRenderPassBeginInfo& begin,
                            const std::vector<VkImageView>& views) {
  const std::lock_guard lock(placing.mutex);
  Framebuffer& kept = placing.framebuffers[begin.framebuffer];
  VkFramebuffer& substitute = kept.substitutes[views];
  VkFramebufferCreateInfo info = kept.info;
  info.pNext = nullptr;
  info.flags &= ~VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
  info.renderPass = begin.renderPass;
  info.pAttachments = views.data();
  if (substitute == VK_NULL_HANDLE && placing.CreateFramebuffer(placing.device, &info, nullptr, &substitute) < 0)
    substitute = VK_NULL_HANDLE;
  return substitute;
}

template <auto Begin, typename Contents>
void BeginRenderPass(VkCommandBuffer commands, const VkRenderPassBeginInfo* given, Contents contents) {
  Placing& placing = PlacingOf(commands);
  Edited<VkRenderPassBeginInfo> info(*given);
  const auto* imageless =
      info.Edit<VkRenderPassAttachmentBeginInfo>(VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
  std::vector<VkImageView> views;
  if (imageless != nullptr) views.assign(imageless->pAttachments, imageless->pAttachments + imageless->attachmentCount);
  if (std::any_of(views.begin(), views.end(), [&](VkImageView view) { return placing.SpotOf(placing.views, view); })) {
    if (VkFramebuffer substitute = SubstituteFor(placing, *given, views)) {
      info.head.framebuffer = substitute;
      info.Remove(VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    }
  }
  (placing.*Begin)(commands, &info.head, contents);
}

constexpr auto CmdBeginRenderPass = BeginRenderPass<&Placing::CmdBeginRenderPass, VkSubpassContents>;
constexpr auto CmdBeginRenderPass2 = BeginRenderPass<&Placing::CmdBeginRenderPass2, const VkSubpassBeginInfo*>;

void DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* allocator) {
  Placing& placing = PlacingOf(device);
  const std::lock_guard lock(placing.mutex);
  if (const auto kept = placing.framebuffers.extract(framebuffer))
    for (const auto& [views, substitute] : kept.mapped().substitutes)
      placing.DestroyFramebuffer(device, substitute, nullptr);
  placing.DestroyFramebuffer(device, framebuffer, allocator);
}

void DestroyImageView(VkDevice device, VkImageView view, const VkAllocationCallbacks* allocator) {
  Placing& placing = PlacingOf(device);
  const std::lock_guard lock(placing.mutex);
  placing.views.erase(view);
  for (auto& [handle, kept] : placing.framebuffers) {
    for (auto each = kept.substitutes.begin(); each != kept.substitutes.end();) {
      const bool has = std::count(each->first.begin(), each->first.end(), view) > 0;
      if (has) placing.DestroyFramebuffer(device, each->second, nullptr);
      each = has ? kept.substitutes.erase(each) : std::next(each);
    }
  }
  placing.DestroyImageView(device, view, allocator);
}

}  // namespace

PFN_vkVoidFunction PlacingCommandHook(std::string_view name) {
  TILEKIT_HOOK(CreateCommandPool);
  TILEKIT_HOOK(AllocateCommandBuffers);
  TILEKIT_HOOK(BeginCommandBuffer);
  TILEKIT_HOOK(CmdBeginRenderPass);
  TILEKIT_HOOK(CmdBeginRenderPass2);
  TILEKIT_HOOK(CreateFramebuffer);
  TILEKIT_HOOK(DestroyFramebuffer);
  TILEKIT_HOOK(DestroyImageView);
  return nullptr;
}

}  // namespace tilekit::layer
