// A Vulkan program that uses the tile extensions as a script tells it to, rightly or wrongly. main.cc lists the steps.
#pragma once

// First, for its prototypes.
#include <vulkan/vulkan_core.h>

#include <map>
#include <string>
#include <vector>

#include "vulkan/declarations.h"

namespace client {

// One step of the script: words, and then options as KEY or KEY=VALUE.
struct Step {
  [[nodiscard]] bool Has(const std::string& key) const;
  [[nodiscard]] std::string Text(const std::string& key) const;
  [[nodiscard]] uint64_t Number(const std::string& key, uint64_t otherwise = 0) const;

  std::vector<std::string> words;
};

struct Image {
  VkImage image;
  VkImageView view;
  VkSampleCountFlagBits samples;
  uint32_t edge;
  VkImageUsageFlags usage;
};

class Client {
 public:
  void Open(const Step& step);
  // For another thread on the same device.
  void TakeOwnPools();
  void Describe(const Step& step);

  void Memory(const Step& step);
  void MakeImage(const Step& step);
  void MakeBuffer(const Step& step);
  void Tiles(const Step& step);

  void Begin(const Step& step);
  void Bind(const Step& step);
  void Label(const Step& step);
  void Transition(const Step& step);
  void BeginPass(const Step& step);
  void EndPass(const Step& step);
  void BeginSecondary(const Step& step);
  void EndSecondary(const Step& step);
  void Set(const Step& step);
  void Draw(const Step& step);
  void Dispatch(const Step& step);
  void Copy(const Step& step);
  void Submit(const Step& step);
  void Print(const Step& step);

 private:
  void Name(VkObjectType type, void* handle, const std::string& name);
  VkDeviceMemory Allocate(VkDeviceSize size, uint32_t type);
  VkDeviceMemory Place(const Step& step, const VkMemoryRequirements2& needs);
  VkCommandBuffer NewCommands(VkCommandBufferLevel level);
  VkPipelineShaderStageCreateInfo Stage(VkShaderStageFlagBits stage, const char* file);
  VkRenderPass NewPass(const Step& step);
  VkFramebuffer NewFramebuffer(const Step& step, VkRenderPass pass);
  VkPipeline Pipeline(VkPipelineBindPoint point);
  template <typename Use>
  void WithRendering(const Step& step, Use use);
  // Waits for all that came before, and may take an image out of the undefined layout.
  void Barrier(VkImage undefined);

  VkPhysicalDevice physicalDevice_ = nullptr;
  VkInstance instance_ = nullptr;
  VkDevice device_ = nullptr;
  VkQueue queue_ = nullptr;
  PFN_vkCmdBindTileMemoryQCOM bindTileMemory_ = nullptr;
  VkPhysicalDeviceMemoryProperties memory_{};
  uint32_t tileType_ = VK_MAX_MEMORY_TYPES - 1;
  VkSampler sampler_ = nullptr;
  VkCommandPool commandPool_ = nullptr;
  VkDescriptorPool descriptorPool_ = nullptr;
  // The second of each is for push descriptors.
  VkDescriptorSetLayout setLayouts_[2] = {};
  VkPipelineLayout layouts_[2] = {};

  std::map<std::string, VkDeviceMemory> memories_;
  std::map<std::string, Image> images_;
  std::map<std::string, VkBuffer> buffers_;
  std::map<std::vector<std::string>, std::pair<VkRenderPass, VkFramebuffer>> passes_;
  std::map<std::pair<VkRenderPass, int>, VkPipeline> pipelines_;

  std::vector<VkCommandBuffer> primaries_;
  std::vector<VkCommandBuffer> allocated_;
  VkCommandBuffer commands_ = nullptr;
  // Null outside a pass, and in dynamic rendering.
  VkRenderPass pass_ = nullptr;
  VkDescriptorSet set_ = nullptr;
  bool pushed_ = false;
  bool dangles_ = false;
};

}  // namespace client
