#include "layer/pass_kinds.h"

#include "layer/chain.h"

namespace tilekit::layer {
namespace {

// VkMultisampledRenderToSingleSampledInfoEXT, which the headers of older NDKs lack.
constexpr uint32_t kRenderToSingleSampled = 1000376002;

struct RenderToSingleSampled {
  VkStructureType sType;
  const void* pNext;
  VkBool32 enable;
  VkSampleCountFlagBits samples;
};

}  // namespace

VkDeviceSize ReserveIn(const void* chain) {
  const auto* reserve = Find<VkTileMemorySizeInfoQCOM>(chain, VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
  return reserve != nullptr ? reserve->size : 0;
}

// An image that an OpenXR runtime or a swapchain made has the empty kind.
const PassObject& PassKinds::At(Table table, Word handle) const {
  static const auto* const kUnseen = new PassObject();
  const auto found = tables_[table].find(handle);
  return found != tables_[table].end() ? found->second : *kUnseen;
}

void PassKinds::AddImage(Word image, const VkImageCreateInfo& info) {
  PassObject made;
  AddTo(made.kind, info.flags, info.extent, info.samples, info.tiling, info.usage);
  const std::lock_guard lock(mutex_);
  tables_[kImages][image] = made;
}

void PassKinds::AddView(Word view, const VkImageViewCreateInfo& info) {
  const std::lock_guard lock(mutex_);
  PassObject made = At(kImages, Arguments::ToWord(info.image));
  AddTo(made.kind, info.format, info.subresourceRange.baseMipLevel, info.subresourceRange.layerCount);
  tables_[kViews][view] = made;
}

void PassKinds::AddRenderPass(Word renderPass, const void* info, bool keepsInfo) {
  const std::shared_ptr<const Clone> clone = CloneOf(info);
  PassObject made{{}, ReserveIn(info), keepsInfo ? clone : nullptr, nullptr};
  const std::lock_guard lock(mutex_);
  // One that cannot be read whole is a kind of its own.
  AddTo(made.kind, clone != nullptr ? std::hash<std::string>()(clone->contents) : ++renderPasses_);
  tables_[kRenderPasses][renderPass] = made;
}

void PassKinds::AddFramebuffer(Word framebuffer, const VkFramebufferCreateInfo& info) {
  const std::lock_guard lock(mutex_);
  PassObject made = At(kRenderPasses, Arguments::ToWord(info.renderPass));
  AddTo(made.kind, info.width, info.height, info.layers);
  if ((info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) == 0)
    for (uint32_t index = 0; index < info.attachmentCount; index++) AddViewTo(made.kind, info.pAttachments[index]);
  if (made.renderPass != nullptr) made.framebuffer = CloneOf(&info);
  tables_[kFramebuffers][framebuffer] = made;
}

void PassKinds::Remove(Table table, Word handle) {
  const std::lock_guard lock(mutex_);
  tables_[table].erase(handle);
}

PassObject PassKinds::OfFramebuffer(VkFramebuffer framebuffer) {
  const std::lock_guard lock(mutex_);
  return At(kFramebuffers, Arguments::ToWord(framebuffer));
}

void PassKinds::AddViewTo(KindKey& kind, VkImageView view) const {
  const KindKey& own = At(kViews, Arguments::ToWord(view)).kind;
  AddTo(kind, own.size());
  kind += own;
}

KindKey PassKinds::OfRendering(const VkRenderingInfo& info) {
  const std::lock_guard lock(mutex_);
  KindKey kind;
  AddTo(kind, info.renderArea, info.layerCount, info.viewMask, info.colorAttachmentCount);
  const auto add = [&](const VkRenderingAttachmentInfo* attachment) {
    AddViewTo(kind, attachment != nullptr ? attachment->imageView : VK_NULL_HANDLE);
    if (attachment == nullptr || attachment->imageView == VK_NULL_HANDLE) return;
    AddTo(kind, attachment->loadOp, attachment->storeOp, attachment->resolveMode);
    if (attachment->resolveMode != VK_RESOLVE_MODE_NONE) AddViewTo(kind, attachment->resolveImageView);
  };
  for (uint32_t index = 0; index < info.colorAttachmentCount; index++) add(&info.pColorAttachments[index]);
  add(info.pDepthAttachment);
  add(info.pStencilAttachment);
  for (const void* link = info.pNext; link != nullptr; link = NextOf(link)) {
    const uint32_t type = TypeOf(link);
    if (type != VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM) AddTo(kind, type);
    if (type == VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_DENSITY_MAP_ATTACHMENT_INFO_EXT)
      AddViewTo(kind, static_cast<const VkRenderingFragmentDensityMapAttachmentInfoEXT*>(link)->imageView);
    if (type == VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR)
      AddViewTo(kind, static_cast<const VkRenderingFragmentShadingRateAttachmentInfoKHR*>(link)->imageView);
    if (const auto* samples = type == kRenderToSingleSampled ? Find<RenderToSingleSampled>(link, type) : nullptr)
      AddTo(kind, samples->enable, samples->samples);
  }
  return kind;
}

}  // namespace tilekit::layer
