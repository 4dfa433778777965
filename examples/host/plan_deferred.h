// Written by tilekit plan, for adreno830. It saves 31.9 MiB of memory traffic a frame.
// The sizes are estimated, so the offsets may differ on the device; --adb asks its driver.
//
// 1. Create each image and buffer with the usage that it has here, and no flags, at any size.
// 2. Chain VkTileMemoryRequirementsQCOM to the query for its memory requirements.
// 3. Pass those sizes to LayOut, of tilekit/tile_layout.h. What it leaves out goes in ordinary memory.
// 4. Allocate its allocations from the tile heap, and bind each resource at its place.
// 5. Chain each render pass's reserve to its creation as VkTileMemorySizeInfoQCOM, if VK_QCOM_tile_properties is on.
// 6. Before each pass, bind its allocation with vkCmdBindTileMemoryQCOM. Keep each batch in one VkSubmitInfo.
// Resources share ranges, so each starts its first pass undefined, and needs a barrier after earlier passes there.
// The offsets, sizes and reserves below hold only for the sizes and the driver that were planned for.
// clang-format off
#ifndef TILEKIT_28FD9B52_H_
#define TILEKIT_28FD9B52_H_

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace tilekit_plan {

// VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM and VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM, which older headers lack.
inline constexpr VkFlags kTileMemoryUsage = 0x08000000;
inline constexpr uint32_t kNoAllocation = UINT32_MAX;

struct Placement {
  uint32_t allocation;  // A position in kAllocations.
  VkDeviceSize offset, size, alignment;
  uint32_t firstPass, lastPass;  // Positions in kPasses.
  VkDeviceSize saving;  // In bytes a frame.
};

// Two resources may share a range only if one is finished with before the other's first pass.
constexpr bool MayShare(const Placement& a, const Placement& b) {
  return a.lastPass < b.firstPass || b.lastPass < a.firstPass;
}

struct Image {
  const char* name;
  Placement placement;
  VkFormat format;
  VkExtent2D extent;
  uint32_t mipLevels, arrayLayers;
  VkSampleCountFlagBits samples;
  VkImageUsageFlags usage;
};

struct Buffer {
  const char* name;
  Placement placement;
  VkDeviceSize bytes;
  VkBufferUsageFlags usage;
};

struct Pass {
  const char* name;
  uint32_t allocation;  // What it binds: a position in kAllocations, or kNoAllocation.
  VkDeviceSize reserve;
  uint32_t batch;
};

inline constexpr bool kSizesAreEstimates = true;

// The size of each allocation. All of them start at offset 0 of the heap.
inline constexpr std::array<VkDeviceSize, 1> kAllocations{{
    8355840,
}};

inline constexpr std::array<Image, 5> kImages{{
    // albedo may share a range with bloom.
    {"albedo", {0, 6266880, 2088960, 12288, 1, 4, 4177920}, VK_FORMAT_R8G8B8A8_SRGB, {960, 544}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | kTileMemoryUsage},
    // normal may share a range with bloom.
    {"normal", {0, 4177920, 2088960, 12288, 1, 4, 6266880}, VK_FORMAT_A2B10G10R10_UNORM_PACK32, {960, 544}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | kTileMemoryUsage},
    // depth may share a range with bloom.
    {"depth", {0, 0, 2088960, 12288, 1, 5, 10444800}, VK_FORMAT_D32_SFLOAT, {960, 544}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | kTileMemoryUsage},
    // lit may share a range with no other.
    {"lit", {0, 2088960, 2088960, 12288, 4, 7, 10444800}, VK_FORMAT_B10G11R11_UFLOAT_PACK32, {960, 544}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | kTileMemoryUsage},
    // bloom may share a range with albedo, normal and depth.
    {"bloom", {0, 0, 1105920, 12288, 6, 7, 2088960}, VK_FORMAT_R16G16B16A16_SFLOAT, {480, 272}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | kTileMemoryUsage},
}};

inline constexpr std::array<Buffer, 0> kBuffers{};

inline constexpr std::array<Pass, 8> kPasses{{
    {"shadow", kNoAllocation, 0, 0},
    {"gbuffer", 0, 8355840, 0},
    {"occlusion", 0, 8355840, 0},
    {"cull", 0, 8355840, 0},
    {"lighting", 0, 8355840, 0},
    {"glass", 0, 8355840, 0},
    {"bloom", 0, 8355840, 0},
    {"tonemap", 0, 8355840, 0},
}};

}  // namespace tilekit_plan

#endif  // TILEKIT_28FD9B52_H_
