// Command buffers: what is bound, what each action may touch, and what it discards.
#include "hooks.h"

namespace standin {
namespace {

void RequireBound(const Link& link, const Recording& recording, const std::vector<void*>& touched, const char* rule) {
  for (void* handle : touched) {
    VkDeviceMemory memory = link.resources.at(handle).tileMemory;
    Require(memory == VK_NULL_HANDLE || memory == recording.bound, rule);
  }
}

// An action command outside a render pass, or the start of a pass, inside which the binding cannot change.
void Act(Link& link, VkCommandBuffer commands) {
  Recording& recording = link.recordings.at(commands);
  const bool forgets = Option("forget=command") || (Option("forget=commandBuffer") && !recording.acted);
  recording.acted = true;
  Scramble(link, commands, forgets ? 0 : link.sizeOf(recording.bound));
}

VkDeviceMemory BoundBy(const Link& link, VkStructureType type, VkDeviceMemory memory) {
  Require(type == VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM, "VUID-VkTileMemoryBindInfoQCOM-sType-sType");
  Require(link.sizeOf(memory) > 0, "VUID-VkTileMemoryBindInfoQCOM-memory-10726");
  return memory;
}

void CmdBindTileMemory(Link& link, VkCommandBuffer commands, const VkTileMemoryBindInfoQCOM* info) {
  if (!Require(link.recordings.count(commands) != 0, "VUID-vkCmdBindTileMemoryQCOM-commandBuffer-recording")) return;
  Recording& recording = link.recordings.at(commands);
  Require(!recording.insidePass, "VUID-vkCmdBindTileMemoryQCOM-renderpass");
  if (Option("forget=rebind") && recording.bound != VK_NULL_HANDLE) Scramble(link, commands, 0);
  recording.bound = info != nullptr ? BoundBy(link, info->sType, info->memory) : VK_NULL_HANDLE;
  Log("call", "vkCmdBindTileMemoryQCOM")("bytes", link.sizeOf(recording.bound))("commandBuffer", Log::Of(commands));
}

VkResult BeginCommandBuffer(Link& link, VkCommandBuffer commands, const VkCommandBufferBeginInfo* given) {
  Recording& recording = link.recordings[commands] = Recording{};
  if (given->pInheritanceInfo == nullptr) return NEXT(link, vkBeginCommandBuffer)(commands, given);
  VkCommandBufferInheritanceInfo inheritance = *given->pInheritanceInfo;
  const Hidden<VkTileMemoryBindInfoQCOM> binding(&inheritance, VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM);
  recording.insidePass = (given->flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) != 0;
  if (binding && recording.insidePass) recording.bound = BoundBy(link, binding->sType, binding->memory);
  if (inheritance.framebuffer != VK_NULL_HANDLE) {
    recording.attachments = link.framebuffers.at(inheritance.framebuffer).resources;
    inheritance.framebuffer = link.framebuffers.at(inheritance.framebuffer).real;
  }
  Log("call", "vkBeginCommandBuffer")("insidePass", recording.insidePass)("inheritedBytes",
                                                                          link.sizeOf(recording.bound));
  VkCommandBufferBeginInfo info = *given;
  info.pInheritanceInfo = &inheritance;
  return NEXT(link, vkBeginCommandBuffer)(commands, &info);
}

void FreeCommandBuffers(Link& link, VkDevice device, VkCommandPool pool, uint32_t count,
                        const VkCommandBuffer* buffers) {
  for (uint32_t index = 0; index < count; index++) link.recordings.erase(buffers[index]);
  NEXT(link, vkFreeCommandBuffers)(device, pool, count, buffers);
}

// Gives what the driver below is to be told.
VkRenderPassBeginInfo BeginPass(Link& link, VkCommandBuffer commands, const VkRenderPassBeginInfo* given) {
  Act(link, commands);
  Recording& recording = link.recordings.at(commands);
  const Framebuffer& framebuffer = link.framebuffers.at(given->framebuffer);
  recording.insidePass = true;
  recording.attachments = framebuffer.resources;
  // Without the query's extension a pass has no way to state its reserve.
  Require(link.renderPasses.at(given->renderPass).reserve == link.sizeOf(recording.bound) ||
              !link.has("VK_QCOM_tile_properties"),
          "a pass reserves another size than is bound");
  VkRenderPassBeginInfo info = *given;
  info.framebuffer = framebuffer.real;
  return info;
}

void CmdBeginRenderPass(Link& link, VkCommandBuffer commands, const VkRenderPassBeginInfo* given,
                        VkSubpassContents contents) {
  const VkRenderPassBeginInfo info = BeginPass(link, commands, given);
  NEXT(link, vkCmdBeginRenderPass)(commands, &info, contents);
}

void CmdBeginRenderPass2(Link& link, VkCommandBuffer commands, const VkRenderPassBeginInfo* given,
                         const VkSubpassBeginInfo* subpass) {
  const VkRenderPassBeginInfo info = BeginPass(link, commands, given);
  NEXT(link, vkCmdBeginRenderPass2KHR)(commands, &info, subpass);
}

void CmdEndRenderPass2(Link& link, VkCommandBuffer commands, const VkSubpassEndInfo* subpass) {
  link.recordings.at(commands).insidePass = false;
  NEXT(link, vkCmdEndRenderPass2KHR)(commands, subpass);
}

void CmdEndRenderPass(Link& link, VkCommandBuffer commands) {
  link.recordings.at(commands).insidePass = false;
  NEXT(link, vkCmdEndRenderPass)(commands);
}

void CmdExecuteCommands(Link& link, VkCommandBuffer commands, uint32_t count, const VkCommandBuffer* secondaries) {
  const Recording& primary = link.recordings.at(commands);
  for (uint32_t index = 0; primary.insidePass && index < count; index++) {
    Require(link.sizeOf(link.recordings.at(secondaries[index]).bound) == link.sizeOf(primary.bound),
            "VUID-vkCmdExecuteCommands-memory-10724");
  }
  if (Option("forget=secondary") && !primary.insidePass) Scramble(link, commands, 0);
  NEXT(link, vkCmdExecuteCommands)(commands, count, secondaries);
}

// Uses up the bound set: the product binds one afresh for each action that needs one.
void RequireSetBound(Link& link, Recording& recording, const char* rule) {
  if (recording.set != VK_NULL_HANDLE) RequireBound(link, recording, link.sets.at(recording.set), rule);
  recording.set = VK_NULL_HANDLE;
}

void CmdDraw(Link& link, VkCommandBuffer commands, uint32_t vertices, uint32_t instances, uint32_t firstVertex,
             uint32_t firstInstance) {
  Recording& recording = link.recordings.at(commands);
  RequireBound(link, recording, recording.attachments, "VUID-vkCmdDraw-commandBuffer-10746");
  RequireSetBound(link, recording, "VUID-vkCmdDraw-commandBuffer-10746");
  NEXT(link, vkCmdDraw)(commands, vertices, instances, firstVertex, firstInstance);
}

void CmdDispatch(Link& link, VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
  RequireSetBound(link, link.recordings.at(commands), "VUID-vkCmdDispatch-commandBuffer-10746");
  Act(link, commands);
  NEXT(link, vkCmdDispatch)(commands, x, y, z);
}

// Any copy, blit, resolve, fill or clear. It touches each image and buffer among its arguments.
template <typename Tag, typename... Arguments>
void Transfer(Link& link, VkCommandBuffer commands, Arguments... arguments) {
  std::vector<void*> touched;
  const auto note = [&](auto argument) {
    if constexpr (std::is_same_v<decltype(argument), VkImage> || std::is_same_v<decltype(argument), VkBuffer>)
      touched.push_back(argument);
  };
  (note(arguments), ...);
  RequireBound(link, link.recordings.at(commands), touched, "a transfer touches tile memory that is not bound");
  Act(link, commands);
  Hook<Tag, void (*)(VkCommandBuffer, Arguments...)>::PassDown(link, commands, arguments...);
}

void CmdWriteTimestamp(Link& link, VkCommandBuffer commands, VkPipelineStageFlagBits stage, VkQueryPool pool,
                       uint32_t query) {
  Act(link, commands);
  NEXT(link, vkCmdWriteTimestamp)(commands, stage, pool, query);
}

void CmdBindDescriptorSets(Link& link, VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout,
                           uint32_t first, uint32_t count, const VkDescriptorSet* sets, uint32_t offsetCount,
                           const uint32_t* offsets) {
  link.recordings.at(commands).set = sets[0];
  NEXT(link, vkCmdBindDescriptorSets)(commands, point, layout, first, count, sets, offsetCount, offsets);
}

VkResult AllocateDescriptorSets(Link& link, VkDevice device, const VkDescriptorSetAllocateInfo* info,
                                VkDescriptorSet* sets) {
  const VkResult result = NEXT(link, vkAllocateDescriptorSets)(device, info, sets);
  if (result == VK_SUCCESS) link.pools[info->descriptorPool].push_back(sets[0]);
  return result;
}

void DestroyDescriptorPool(Link& link, VkDevice device, VkDescriptorPool pool, const VkAllocationCallbacks* allocator) {
  for (VkDescriptorSet set : link.pools[pool]) link.sets.erase(set);
  link.pools.erase(pool);
  NEXT(link, vkDestroyDescriptorPool)(device, pool, allocator);
}

void UpdateDescriptorSets(Link& link, VkDevice device, uint32_t count, const VkWriteDescriptorSet* writes,
                          uint32_t copyCount, const VkCopyDescriptorSet* copies) {
  for (uint32_t index = 0; index < count; index++) {
    const VkWriteDescriptorSet& write = writes[index];
    std::vector<void*>& touched = link.sets[write.dstSet];
    for (uint32_t item = 0; item < write.descriptorCount && write.descriptorType != VK_DESCRIPTOR_TYPE_SAMPLER;
         item++) {
      const bool isBuffer = write.descriptorType == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER ||
                            write.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
      touched.push_back(isBuffer ? write.pBufferInfo[item].buffer : link.views.at(write.pImageInfo[item].imageView));
    }
  }
  NEXT(link, vkUpdateDescriptorSets)(device, count, writes, copyCount, copies);
}

VkResult QueueSubmit(Link& link, VkQueue queue, uint32_t count, const VkSubmitInfo* given, VkFence fence) {
  if (link.lost) return VK_ERROR_DEVICE_LOST;
  Log("call", "vkQueueSubmit")("batches", count);
  std::vector<VkSubmitInfo> infos(given, given + count);
  std::vector<std::vector<VkCommandBuffer>> batches(count);
  for (uint32_t index = 0; index < count; index++) {
    batches[index].assign(given[index].pCommandBuffers, given[index].pCommandBuffers + given[index].commandBufferCount);
    const bool endsScope = index + 1 == count || !Option("queueSubmitBoundary") || Option("forget=batch");
    if (endsScope && link.wipe != VK_NULL_HANDLE) batches[index].push_back(link.wipe);
    infos[index].commandBufferCount = Count(batches[index]);
    infos[index].pCommandBuffers = batches[index].data();
  }
  return NEXT(link, vkQueueSubmit)(queue, count, infos.data(), fence);
}

VkResult WaitForFences(Link& link, VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                       uint64_t timeout) {
  if (!link.lost && !Option("hang")) return NEXT(link, vkWaitForFences)(device, count, fences, all, timeout);
  // The real driver is neither lost nor hung, and must not be left working.
  NEXT(link, vkDeviceWaitIdle)(device);
  return link.lost ? VK_ERROR_DEVICE_LOST : VK_TIMEOUT;
}

}  // namespace

void HookCommands(Hooks& hooks) {
  HOOK(vkAllocateCommandBuffers, kCreates, nullptr);
  HOOK(vkFreeCommandBuffers, kDestroys, FreeCommandBuffers);
  HOOK(vkBeginCommandBuffer, kNeither, BeginCommandBuffer);
  HOOK(vkEndCommandBuffer, kNeither, nullptr);
  HOOK(vkCmdBindTileMemoryQCOM, kNeither, CmdBindTileMemory);
  HOOK(vkCmdBeginRenderPass, kNeither, CmdBeginRenderPass);
  HOOK(vkCmdEndRenderPass, kNeither, CmdEndRenderPass);
  HOOK(vkCmdBeginRenderPass2KHR, kNeither, CmdBeginRenderPass2);
  HOOK(vkCmdEndRenderPass2KHR, kNeither, CmdEndRenderPass2);
  HOOK(vkCmdExecuteCommands, kNeither, CmdExecuteCommands);
  HOOK(vkCmdDraw, kNeither, CmdDraw);
  HOOK(vkCmdDispatch, kNeither, CmdDispatch);
#define HOOK_TRANSFER(function) HOOK(function, kNeither, Transfer<function##Tag>)
  HOOK_TRANSFER(vkCmdBlitImage);
  HOOK_TRANSFER(vkCmdClearColorImage);
  HOOK_TRANSFER(vkCmdClearDepthStencilImage);
  HOOK_TRANSFER(vkCmdCopyBuffer);
  HOOK_TRANSFER(vkCmdCopyBufferToImage);
  HOOK_TRANSFER(vkCmdCopyImage);
  HOOK_TRANSFER(vkCmdCopyImageToBuffer);
  HOOK_TRANSFER(vkCmdFillBuffer);
  HOOK_TRANSFER(vkCmdResolveImage);
  HOOK(vkCmdWriteTimestamp, kNeither, CmdWriteTimestamp);
  HOOK(vkCmdBindDescriptorSets, kNeither, CmdBindDescriptorSets);
  HOOK(vkCreateDescriptorPool, kCreates, nullptr);
  HOOK(vkDestroyDescriptorPool, kDestroys, DestroyDescriptorPool);
  HOOK(vkAllocateDescriptorSets, kNeither, AllocateDescriptorSets);
  HOOK(vkUpdateDescriptorSets, kNeither, UpdateDescriptorSets);
  HOOK(vkQueueSubmit, kNeither, QueueSubmit);
  HOOK(vkWaitForFences, kNeither, WaitForFences);
}

}  // namespace standin
