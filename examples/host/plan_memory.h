// What an engine does with the header from `tilekit plan --cpp`: create, ask, lay out, allocate and bind.
#pragma once

#include "../../include/tilekit/tile_layout.h"
#include "plan_device.h"

#ifndef PLAN_HEADER
#define PLAN_HEADER "plan_deferred.h"
#endif
#include PLAN_HEADER

namespace plan = tilekit_plan;

class PlannedMemory {
 public:
  // `extents` are the sizes of plan::kImages at the resolution in use, which need not be the planned one.
  PlannedMemory(Device& device, const std::vector<VkExtent2D>& extents) : device_(device) {
    std::vector<tilekit::TileNeeds> imageNeeds, bufferNeeds;
    for (const plan::Image& image : plan::kImages) {
      images.push_back(createImage(image, extents[images.size()]));
      imageNeeds.push_back(needsOf(images.back()));
    }
    for (const plan::Buffer& buffer : plan::kBuffers) {
      buffers.push_back(createBuffer(buffer));
      bufferNeeds.push_back(needsOf(buffers.back()));
    }

    layout =
        tilekit::LayOut(plan::kImages, plan::kBuffers, plan::kPasses, imageNeeds, bufferNeeds, device.tileHeapSize());

    for (const VkDeviceSize size : layout.allocations) allocations_.push_back(device.allocateTileMemory(size));
    for (size_t index = 0; index < images.size(); index++) {
      if (const auto& place = layout.images[index])
        MUST(vkBindImageMemory, device.handle, images[index], allocations_[place->allocation], place->offset);
    }
    for (size_t index = 0; index < buffers.size(); index++) {
      if (const auto& place = layout.buffers[index])
        MUST(vkBindBufferMemory, device.handle, buffers[index], allocations_[place->allocation], place->offset);
    }
  }

  // Call it before each pass, outside any render pass. `pass` is a position in plan::kPasses.
  void bindFor(size_t pass) const {
    const auto bind =
        reinterpret_cast<PFN_vkCmdBindTileMemoryQCOM>(vkGetDeviceProcAddr(device_.handle, "vkCmdBindTileMemoryQCOM"));
    auto info = Make<VkTileMemoryBindInfoQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM);
    if (const auto& allocation = layout.passes[pass].allocation) info.memory = allocations_[*allocation];
    bind(device_.commands, info.memory != VK_NULL_HANDLE ? &info : nullptr);
  }

  tilekit::TileLayout layout;
  // In the order of plan::kImages and plan::kBuffers. Use only those that have a place in `layout`, and create each of
  // the others again in ordinary memory, without plan::kTileMemoryUsage.
  std::vector<VkImage> images;
  std::vector<VkBuffer> buffers;

 private:
  // Null where the driver takes no such image in tile memory, since then it must not even be created.
  VkImage createImage(const plan::Image& image, VkExtent2D extent) {
    VkImageCreateInfo info = ImageInfo(image.format, extent, image.usage);
    info.mipLevels = image.mipLevels;
    info.arrayLayers = image.arrayLayers;
    info.samples = image.samples;
    VkImageFormatProperties most{};
    const VkResult support = vkGetPhysicalDeviceImageFormatProperties(device_.physical, info.format, info.imageType,
                                                                      info.tiling, info.usage, 0, &most);
    const bool isSupported = support == VK_SUCCESS && extent.width <= most.maxExtent.width &&
                             extent.height <= most.maxExtent.height && info.mipLevels <= most.maxMipLevels &&
                             info.arrayLayers <= most.maxArrayLayers && (info.samples & most.sampleCounts) != 0;
    return isSupported ? device_.create(vkCreateImage, vkDestroyImage, info) : VK_NULL_HANDLE;
  }

  VkBuffer createBuffer(const plan::Buffer& buffer) {
    auto info = Make<VkBufferCreateInfo>(VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO);
    info.size = buffer.bytes;
    info.usage = buffer.usage;
    const bool transfers = (info.usage & (VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT)) != 0;
    if (transfers && !device_.hasTileBufferTransfers()) return VK_NULL_HANDLE;
    return device_.create(vkCreateBuffer, vkDestroyBuffer, info);
  }

  tilekit::TileNeeds needsOf(VkImage image) const {
    const VkImageMemoryRequirementsInfo2 which{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
    return image != VK_NULL_HANDLE ? ask(vkGetImageMemoryRequirements2, which) : tilekit::TileNeeds{};
  }

  tilekit::TileNeeds needsOf(VkBuffer buffer) const {
    const VkBufferMemoryRequirementsInfo2 which{VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2, nullptr, buffer};
    return buffer != VK_NULL_HANDLE ? ask(vkGetBufferMemoryRequirements2, which) : tilekit::TileNeeds{};
  }

  template <typename Query, typename Which>
  tilekit::TileNeeds ask(Query query, const Which& which) const {
    auto tile = Make<VkTileMemoryRequirementsQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM);
    auto needs = Make<VkMemoryRequirements2>(VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2, &tile);
    query(device_.handle, &which, &needs);
    return {tile.size, tile.alignment};
  }

  Device& device_;
  std::vector<VkDeviceMemory> allocations_;
};
