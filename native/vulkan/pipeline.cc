// Shaders, pipelines and descriptors. Each function takes the device first.
#include <array>
#include <cstring>

#include "modules.h"
#include "vulkan/device.h"

namespace tilekit::vulkan {
namespace {

js::Out CreateShaderModule(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  const js::Bytes bytes = call[1].bytes();
  // The array need not be aligned, and the words must be.
  std::vector<uint32_t> words(bytes.size / sizeof(uint32_t));
  if (words.empty()) throw Failure("argument", "SPIR-V");
  auto info = Make<VkShaderModuleCreateInfo>(VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
  info.codeSize = words.size() * sizeof(uint32_t);
  info.pCode = words.data();
  std::memcpy(words.data(), bytes.data, info.codeSize);
  return call.number(VK_CREATE(device, vkCreateShaderModule, vkDestroyShaderModule, info));
}

js::Out CreateSampler(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  auto info = Make<VkSamplerCreateInfo>(VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO);
  info.magFilter = info.minFilter = call[1].flag() ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
  info.addressModeU = info.addressModeV = info.addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  return call.number(VK_CREATE(device, vkCreateSampler, vkDestroySampler, info));
}

js::Out CreateDescriptorSetLayout(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  const uint32_t stages = call[2].u32();
  uint32_t next = 0;
  const auto bindings = call[1].map([&](const js::In& type) {
    return VkDescriptorSetLayoutBinding{next++, type.as<VkDescriptorType>(), 1, stages, nullptr};
  });
  auto info = Make<VkDescriptorSetLayoutCreateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO);
  info.bindingCount = Count(bindings);
  info.pBindings = bindings.data();
  return call.number(VK_CREATE(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, info));
}

// One set, and one 32-bit push constant.
js::Out CreatePipelineLayout(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  auto* setLayout = device.get<VkDescriptorSetLayout>(call[1]);
  const VkPushConstantRange constants{call[2].u32(), 0, sizeof(uint32_t)};
  auto info = Make<VkPipelineLayoutCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO);
  info.setLayoutCount = 1;
  info.pSetLayouts = &setLayout;
  info.pushConstantRangeCount = 1;
  info.pPushConstantRanges = &constants;
  return call.number(VK_CREATE(device, vkCreatePipelineLayout, vkDestroyPipelineLayout, info));
}

js::Out CreateDescriptorPool(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  const auto sizes =
      call[1].map([](const js::In& type) { return VkDescriptorPoolSize{type.as<VkDescriptorType>(), 1}; });
  auto info = Make<VkDescriptorPoolCreateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO);
  info.maxSets = 1;
  info.poolSizeCount = Count(sizes);
  info.pPoolSizes = sizes.data();
  return call.number(VK_CREATE(device, vkCreateDescriptorPool, vkDestroyDescriptorPool, info));
}

// The set is freed with its pool.
js::Out AllocateDescriptorSets(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  auto* layout = device.get<VkDescriptorSetLayout>(call[2]);
  auto info = Make<VkDescriptorSetAllocateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO);
  info.descriptorPool = device.get<VkDescriptorPool>(call[1]);
  info.descriptorSetCount = 1;
  info.pSetLayouts = &layout;
  VkDescriptorSet set = VK_NULL_HANDLE;
  VK_TRY(device, vkAllocateDescriptorSets, device.handle, &info, &set);
  return call.number(device.own(set, [] {}));
}

void UpdateDescriptorSets(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  auto write = Make<VkWriteDescriptorSet>(VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET);
  write.dstSet = device.get<VkDescriptorSet>(call[1]);
  write.descriptorCount = 1;
  for (const js::In& item : call[2].items()) {
    const VkDescriptorImageInfo image{device.optional<VkSampler>(item["sampler"]),
                                      device.optional<VkImageView>(item["view"]), VK_IMAGE_LAYOUT_GENERAL};
    const VkDescriptorBufferInfo buffer{device.optional<VkBuffer>(item["buffer"]), 0, VK_WHOLE_SIZE};
    write.descriptorType = item["type"].as<VkDescriptorType>();
    write.pImageInfo = image.imageView != VK_NULL_HANDLE ? &image : nullptr;
    write.pBufferInfo = buffer.buffer != VK_NULL_HANDLE ? &buffer : nullptr;
    VK_FN(device, vkUpdateDescriptorSets)(device.handle, 1, &write, 0, nullptr);
    write.dstBinding++;
  }
}

VkPipelineShaderStageCreateInfo Stage(VkShaderStageFlagBits stage, VkShaderModule module, const char* entry) {
  auto info = Make<VkPipelineShaderStageCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO);
  info.stage = stage;
  info.module = module;
  info.pName = entry;
  return info;
}

template <typename Create, typename Info>
js::Out CreatePipeline(const js::Call& call, Device& device, Create create, const Info& info, const char* name) {
  const auto destroy = VK_FN(device, vkDestroyPipeline);
  VkPipeline pipeline = VK_NULL_HANDLE;
  Check(Need(create, name)(device.handle, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline), name);
  return call.number(
      device.own(pipeline, [destroy, handle = device.handle, pipeline] { destroy(handle, pipeline, nullptr); }));
}

js::Out CreateComputePipelines(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  const js::In pipeline = call[1];
  const std::string entry = pipeline["entry"].text();
  auto info = Make<VkComputePipelineCreateInfo>(VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO);
  info.stage = Stage(VK_SHADER_STAGE_COMPUTE_BIT, device.get<VkShaderModule>(pipeline["shader"]), entry.c_str());
  info.layout = device.get<VkPipelineLayout>(pipeline["layout"]);
  return CreatePipeline(call, device, device.functions.vkCreateComputePipelines, info, "vkCreateComputePipelines");
}

// Triangles with no vertex input, no culling and no blending.
js::Out CreateGraphicsPipelines(const js::Call& call) {
  Device& device = *call[0].object<Device>();
  const js::In pipeline = call[1];
  const std::string entry = pipeline["entry"].text();
  const std::array stages{
      Stage(VK_SHADER_STAGE_VERTEX_BIT, device.get<VkShaderModule>(pipeline["vertex"]), "main"),
      Stage(VK_SHADER_STAGE_FRAGMENT_BIT, device.get<VkShaderModule>(pipeline["shader"]), entry.c_str())};
  const auto input =
      Make<VkPipelineVertexInputStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO);
  auto assembly =
      Make<VkPipelineInputAssemblyStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO);
  assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  auto viewport = Make<VkPipelineViewportStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO);
  viewport.viewportCount = viewport.scissorCount = 1;
  auto raster =
      Make<VkPipelineRasterizationStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO);
  raster.lineWidth = 1.0F;
  auto multisample =
      Make<VkPipelineMultisampleStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO);
  multisample.rasterizationSamples = pipeline["samples"].as<VkSampleCountFlagBits>();
  auto depth = Make<VkPipelineDepthStencilStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO);
  depth.depthTestEnable = depth.depthWriteEnable = pipeline["depth"].flag() ? VK_TRUE : VK_FALSE;
  depth.depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL;
  VkPipelineColorBlendAttachmentState replace{};
  replace.colorWriteMask =
      VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;
  const std::vector attachments(pipeline["colors"].u32(), replace);
  auto blend = Make<VkPipelineColorBlendStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO);
  blend.attachmentCount = Count(attachments);
  blend.pAttachments = attachments.data();
  const std::vector states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  auto dynamic = Make<VkPipelineDynamicStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO);
  dynamic.dynamicStateCount = Count(states);
  dynamic.pDynamicStates = states.data();

  auto info = Make<VkGraphicsPipelineCreateInfo>(VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO);
  info.stageCount = static_cast<uint32_t>(stages.size());
  info.pStages = stages.data();
  info.pVertexInputState = &input;
  info.pInputAssemblyState = &assembly;
  info.pViewportState = &viewport;
  info.pRasterizationState = &raster;
  info.pMultisampleState = &multisample;
  info.pDepthStencilState = &depth;
  info.pColorBlendState = &blend;
  info.pDynamicState = &dynamic;
  info.layout = device.get<VkPipelineLayout>(pipeline["layout"]);
  info.renderPass = device.get<VkRenderPass>(pipeline["renderPass"]);
  return CreatePipeline(call, device, device.functions.vkCreateGraphicsPipelines, info, "vkCreateGraphicsPipelines");
}

}  // namespace

void ExportPipeline(js::Exports& exports) {
  exports.add("vkCreateShaderModule", CreateShaderModule);
  exports.add("vkCreateSampler", CreateSampler);
  exports.add("vkCreateDescriptorSetLayout", CreateDescriptorSetLayout);
  exports.add("vkCreatePipelineLayout", CreatePipelineLayout);
  exports.add("vkCreateDescriptorPool", CreateDescriptorPool);
  exports.add("vkAllocateDescriptorSets", AllocateDescriptorSets);
  exports.add("vkUpdateDescriptorSets", UpdateDescriptorSets);
  exports.add("vkCreateComputePipelines", CreateComputePipelines);
  exports.add("vkCreateGraphicsPipelines", CreateGraphicsPipelines);
}

}  // namespace tilekit::vulkan
