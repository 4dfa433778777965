#include "client.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <mutex>

#define MAKE(type, name, ...) tilekit::vulkan::Make<type>(VK_STRUCTURE_TYPE_##name, ##__VA_ARGS__)
#define EXTENSION(name) reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(device_, #name))
#define CHECK(call) Check((call) == VK_SUCCESS, #call)

namespace client {
namespace {

using tilekit::vulkan::Count;

constexpr uint32_t kTileUsage = 0x08000000;
constexpr uint32_t kTileHeapFlag = 0x8;
constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_UNORM;
constexpr VkClearValue kOrange{{{1.0F, 0.5F, 0.0F, 1.0F}}};

void Check(bool sound, const char* what) {
  if (sound) return;
  std::fprintf(stderr, "The client failed at %s\n", what);
  std::exit(3);
}

// Where Vulkan ignores a pointer, the client leaves this in it.
template <typename T>
const T* Dangling() {
  return reinterpret_cast<const T*>(uintptr_t{0x10});
}

void PrintTile(const char* query, const VkTilePropertiesQCOM& tile) {
  std::printf("%s %ux%ux%u\n", query, tile.tileSize.width, tile.tileSize.height, tile.tileSize.depth);
}

}  // namespace

bool Step::Has(const std::string& key) const { return std::count(words.begin() + 1, words.end(), key) > 0; }

std::string Step::Text(const std::string& key) const {
  for (const std::string& word : words)
    if (word.rfind(key + "=", 0) == 0) return word.substr(key.size() + 1);
  return "";
}

uint64_t Step::Number(const std::string& key, uint64_t otherwise) const {
  return Text(key).empty() ? otherwise : std::stoull(Text(key), nullptr, 0);
}

void Client::Open(const Step& step) {
  auto application = MAKE(VkApplicationInfo, APPLICATION_INFO);
  application.apiVersion = VK_API_VERSION_1_3;
  const char* debug = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  const VkInstanceCreateInfo instance{
      VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr, 0, &application, 0, nullptr, 1, &debug};
  CHECK(vkCreateInstance(&instance, nullptr, &instance_));
  uint32_t count = 1;
  Check(vkEnumeratePhysicalDevices(instance_, &count, &physicalDevice_) >= 0, "finding a GPU");
  vkGetPhysicalDeviceMemoryProperties(physicalDevice_, &memory_);
  for (uint32_t type = 0; type < memory_.memoryTypeCount; type++)
    if ((memory_.memoryHeaps[memory_.memoryTypes[type].heapIndex].flags & kTileHeapFlag) != 0) tileType_ = type;

  // Constant, and so in memory that the layer cannot write.
  static const VkPhysicalDeviceTileMemoryHeapFeaturesQCOM kHeap{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM, nullptr, VK_TRUE};
  static const VkPhysicalDeviceMultiviewFeatures kBeforeHeap{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_FEATURES,
      const_cast<VkPhysicalDeviceTileMemoryHeapFeaturesQCOM*>(&kHeap), VK_TRUE, VK_FALSE, VK_FALSE};
  auto tiles = MAKE(VkPhysicalDeviceTilePropertiesFeaturesQCOM, PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM,
                    step.Has("featureless") || step.Has("heapless") ? nullptr : &kBeforeHeap);
  auto writableHeap = kHeap;
  if (step.Has("writable")) tiles.pNext = &writableHeap;
  tiles.tileProperties = VK_TRUE;
  auto features =
      MAKE(VkPhysicalDeviceVulkan13Features, PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, step.Has("plain") ? nullptr : &tiles);
  auto imageless =
      MAKE(VkPhysicalDeviceImagelessFramebufferFeatures, PHYSICAL_DEVICE_IMAGELESS_FRAMEBUFFER_FEATURES, &features);
  imageless.imagelessFramebuffer = VK_TRUE;
  features.dynamicRendering = features.maintenance4 = VK_TRUE;
  const char* extensions[] = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME, "VK_QCOM_tile_properties",
                              "VK_QCOM_tile_memory_heap"};
  if (!step.Has("plain")) count = step.Has("heapless") ? 2 : 3;
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
  const VkDeviceCreateInfo device{
      VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &imageless, 0, 1, &queue, 0, nullptr, count, extensions, nullptr};
  CHECK(vkCreateDevice(physicalDevice_, &device, nullptr, &device_));
  vkGetDeviceQueue(device_, 0, 0, &queue_);
  // Through the instance, as a loader that is older than the extension must manage too. Such a loader drops a call if
  // two threads race to look it up first, so it is done before there are any.
  bindTileMemory_ =
      reinterpret_cast<PFN_vkCmdBindTileMemoryQCOM>(vkGetInstanceProcAddr(instance_, "vkCmdBindTileMemoryQCOM"));

  const auto sampler = MAKE(VkSamplerCreateInfo, SAMPLER_CREATE_INFO);
  CHECK(vkCreateSampler(device_, &sampler, nullptr, &sampler_));
  const VkDescriptorSetLayoutBinding bindings[] = {
      {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, nullptr},
      {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, nullptr},
      {2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL, nullptr}};
  for (const uint32_t push : {0U, 1U}) {
    const VkDescriptorSetLayoutCreateInfo set{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                              push * VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR, 3,
                                              bindings};
    CHECK(vkCreateDescriptorSetLayout(device_, &set, nullptr, &setLayouts_[push]));
    const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, 4};
    const VkPipelineLayoutCreateInfo layout{
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &setLayouts_[push], 1, &constants};
    CHECK(vkCreatePipelineLayout(device_, &layout, nullptr, &layouts_[push]));
  }
  TakeOwnPools();
}

void Client::TakeOwnPools() {
  const auto commands = MAKE(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO);
  CHECK(vkCreateCommandPool(device_, &commands, nullptr, &commandPool_));
  const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 32},
                                        {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 16}};
  const VkDescriptorPoolCreateInfo sets{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 16, 2, sizes};
  CHECK(vkCreateDescriptorPool(device_, &sets, nullptr, &descriptorPool_));
  MakeBuffer({{"buffer", "result", "usage=0x22"}});
}

void Client::Describe(const Step& /*step*/) {
  auto heap = MAKE(VkPhysicalDeviceTileMemoryHeapFeaturesQCOM, PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM);
  auto tiles = MAKE(VkPhysicalDeviceTilePropertiesFeaturesQCOM, PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM, &heap);
  auto features = MAKE(VkPhysicalDeviceFeatures2, PHYSICAL_DEVICE_FEATURES_2, &tiles);
  vkGetPhysicalDeviceFeatures2(physicalDevice_, &features);
  auto limits = MAKE(VkPhysicalDeviceTileMemoryHeapPropertiesQCOM, PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM);
  limits.queueSubmitBoundary = limits.tileBufferTransfers = 7;
  auto properties = MAKE(VkPhysicalDeviceProperties2, PHYSICAL_DEVICE_PROPERTIES_2, &limits);
  vkGetPhysicalDeviceProperties2(physicalDevice_, &properties);
  std::printf("features %u %u\nproperties %u %u\nheap %zu\n", tiles.tileProperties, heap.tileMemoryHeap,
              limits.queueSubmitBoundary, limits.tileBufferTransfers,
              static_cast<size_t>(memory_.memoryHeaps[memory_.memoryTypes[tileType_].heapIndex].size));
  for (const uint32_t usage : {VK_IMAGE_USAGE_SAMPLED_BIT, VK_IMAGE_USAGE_TRANSFER_SRC_BIT}) {
    VkImageFormatProperties format{};
    const VkResult result = vkGetPhysicalDeviceImageFormatProperties(
        physicalDevice_, kFormat, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, usage | kTileUsage, 0, &format);
    std::printf("format %d %u %u %u\n", result, format.sampleCounts, format.maxMipLevels, format.maxArrayLayers);
  }
  std::vector tools(8, MAKE(VkPhysicalDeviceToolProperties, PHYSICAL_DEVICE_TOOL_PROPERTIES));
  uint32_t count = Count(tools);
  CHECK(vkGetPhysicalDeviceToolProperties(physicalDevice_, &count, tools.data()));
  for (uint32_t index = 0; index < count; index++)
    std::printf("tool %s: %s\n", tools[index].name, tools[index].description);
}

void Client::Name(VkObjectType type, void* handle, const std::string& name) {
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                           reinterpret_cast<uint64_t>(handle), name.c_str()};
  CHECK(EXTENSION(vkSetDebugUtilsObjectNameEXT)(device_, &info));
}

VkDeviceMemory Client::Allocate(VkDeviceSize size, uint32_t type) {
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, size, type};
  VkDeviceMemory memory = nullptr;
  const VkResult result = vkAllocateMemory(device_, &info, nullptr, &memory);
  if (result != VK_SUCCESS) std::printf("allocation %d\n", result);
  return result == VK_SUCCESS ? memory : nullptr;
}

void Client::Memory(const Step& step) {
  VkDeviceMemory memory = Allocate(step.Number("size", 1 << 22), step.Has("ordinary") ? 0 : tileType_);
  if (memory != nullptr) Name(VK_OBJECT_TYPE_DEVICE_MEMORY, memories_[step.words[1]] = memory, step.words[1]);
  void* data = nullptr;
  if (step.Has("map")) std::printf("map %d\n", vkMapMemory(device_, memory, 0, VK_WHOLE_SIZE, 0, &data));
}

VkDeviceMemory Client::Place(const Step& step, const VkMemoryRequirements2& needs) {
  if (const auto* tile = static_cast<const VkTileMemoryRequirementsQCOM*>(needs.pNext); step.Has("show"))
    std::printf("requirements %zu %zu %u\n", static_cast<size_t>(tile->size), static_cast<size_t>(tile->alignment),
                (needs.memoryRequirements.memoryTypeBits >> tileType_) & 1);
  if (!step.Text("in").empty()) return memories_.at(step.Text("in"));
  const uint32_t wanted =
      step.Has("transient") ? VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT : VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
  uint32_t type = 0;
  while (((needs.memoryRequirements.memoryTypeBits >> type) & 1) == 0 || type == tileType_ ||
         (memory_.memoryTypes[type].propertyFlags & wanted) == 0)
    Check(++type < memory_.memoryTypeCount, "finding a memory type");
  return memories_[step.words[1]] = Allocate(needs.memoryRequirements.size, type);
}

void Client::MakeImage(const Step& step) {
  const bool tile = step.Has("show") || !step.Text("in").empty();
  Image& image = images_[step.words[1]];
  image.edge = step.Number("edge", 256);
  image.samples = static_cast<VkSampleCountFlagBits>(step.Number("samples", 1));
  auto info = MAKE(VkImageCreateInfo, IMAGE_CREATE_INFO);
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = kFormat;
  info.extent = {image.edge, image.edge, 1};
  info.mipLevels = info.arrayLayers = 1;
  info.samples = image.samples;
  info.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (tile ? kTileUsage : 0) |
               (step.Has("transient") ? VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT : VK_IMAGE_USAGE_SAMPLED_BIT);
  image.usage = info.usage |= step.Number("usage");
  info.flags = step.Number("flags");
  const struct {
    uint32_t sType;
    const void* pNext;
    uint64_t usage;
  } wide{1000668002, nullptr, info.usage};
  if (step.Has("wide")) {
    info.pNext = &wide;
    info.usage &= ~kTileUsage;
  }
  const VkImageFormatListCreateInfo formats{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 1, &kFormat};
  if (step.Has("listed")) info.pNext = &formats;
  const auto external = MAKE(VkExternalMemoryImageCreateInfo, EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
  if (step.Has("external")) info.pNext = &external;
  info.pQueueFamilyIndices = Dangling<uint32_t>();
  CHECK(vkCreateImage(device_, &info, nullptr, &image.image));
  Name(VK_OBJECT_TYPE_IMAGE, image.image, step.words[1]);
  auto tileNeeds = MAKE(VkTileMemoryRequirementsQCOM, TILE_MEMORY_REQUIREMENTS_QCOM);
  auto needs = MAKE(VkMemoryRequirements2, MEMORY_REQUIREMENTS_2, tile ? &tileNeeds : nullptr);
  const VkImageMemoryRequirementsInfo2 made{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image.image};
  const VkDeviceImageMemoryRequirements unmade{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr, &info, {}};
  if (step.Has("unmade"))
    vkGetDeviceImageMemoryRequirements(device_, &unmade, &needs);
  else
    vkGetImageMemoryRequirements2(device_, &made, &needs);
  CHECK(vkBindImageMemory(device_, image.image, Place(step, needs), step.Number("at")));
  auto usage = MAKE(VkImageViewUsageCreateInfo, IMAGE_VIEW_USAGE_CREATE_INFO);
  usage.usage = info.usage;
  const VkImageViewCreateInfo view{
      VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, &usage, 0, image.image, VK_IMAGE_VIEW_TYPE_2D, kFormat, {},
      {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  CHECK(vkCreateImageView(device_, &view, nullptr, &image.view));
}

void Client::MakeBuffer(const Step& step) {
  const bool tile = step.Has("show") || !step.Text("in").empty();
  auto info = MAKE(VkBufferCreateInfo, BUFFER_CREATE_INFO);
  info.flags = step.Number("flags");
  info.size = step.Number("size", 256);
  info.usage = step.Number("usage", VK_BUFFER_USAGE_STORAGE_BUFFER_BIT) | (tile ? kTileUsage : 0);
  VkBuffer& buffer = buffers_[step.words[1]];
  CHECK(vkCreateBuffer(device_, &info, nullptr, &buffer));
  Name(VK_OBJECT_TYPE_BUFFER, buffer, step.words[1]);
  auto tileNeeds = MAKE(VkTileMemoryRequirementsQCOM, TILE_MEMORY_REQUIREMENTS_QCOM);
  auto needs = MAKE(VkMemoryRequirements2, MEMORY_REQUIREMENTS_2, tile ? &tileNeeds : nullptr);
  const VkBufferMemoryRequirementsInfo2 made{VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2, nullptr, buffer};
  vkGetBufferMemoryRequirements2(device_, &made, &needs);
  const VkBindBufferMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, nullptr, buffer, Place(step, needs),
                                    step.Number("at")};
  if (info.flags == 0) CHECK(vkBindBufferMemory2(device_, 1, &bind));
}

VkRenderPass Client::NewPass(const Step& step) {
  const bool loads = step.Has("load");
  const VkAttachmentDescription attachments[] = {{0,
                                                  kFormat,
                                                  images_.at(step.words[1]).samples,
                                                  loads ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                  VK_ATTACHMENT_STORE_OP_STORE,
                                                  {},
                                                  {},
                                                  loads ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_UNDEFINED,
                                                  VK_IMAGE_LAYOUT_GENERAL},
                                                 {0,
                                                  kFormat,
                                                  VK_SAMPLE_COUNT_1_BIT,
                                                  VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                  VK_ATTACHMENT_STORE_OP_STORE,
                                                  {},
                                                  {},
                                                  VK_IMAGE_LAYOUT_UNDEFINED,
                                                  VK_IMAGE_LAYOUT_GENERAL}};
  const VkAttachmentReference references[] = {{0, VK_IMAGE_LAYOUT_GENERAL}, {1, VK_IMAGE_LAYOUT_GENERAL}};
  const bool resolves = !step.Text("resolve").empty();
  const VkSubpassDescription subpass{0,
                                     VK_PIPELINE_BIND_POINT_GRAPHICS,
                                     0,
                                     Dangling<VkAttachmentReference>(),
                                     1,
                                     references,
                                     resolves ? references + 1 : nullptr,
                                     nullptr,
                                     0,
                                     nullptr};
  const VkTileMemorySizeInfoQCOM reserve{VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, nullptr, step.Number("reserve")};
  const VkRenderPassCreateInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                    reserve.size > 0 ? &reserve : nullptr,
                                    0,
                                    resolves ? 2U : 1U,
                                    attachments,
                                    1,
                                    &subpass,
                                    0,
                                    nullptr};
  VkRenderPass pass = nullptr;
  CHECK(vkCreateRenderPass(device_, &info, nullptr, &pass));
  return pass;
}

VkFramebuffer Client::NewFramebuffer(const Step& step, VkRenderPass pass) {
  const Image& image = images_.at(step.words[1]);
  std::vector views{image.view};
  if (!step.Text("resolve").empty()) views.push_back(images_.at(step.Text("resolve")).view);
  const VkFramebufferAttachmentImageInfo like{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                              nullptr,
                                              0,
                                              image.usage,
                                              image.edge,
                                              image.edge,
                                              1,
                                              1,
                                              &kFormat};
  const VkFramebufferAttachmentsCreateInfo all{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, nullptr, 1,
                                               &like};
  const bool imageless = step.Has("imageless");
  const VkFramebufferCreateInfo info{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                     imageless ? &all : nullptr,
                                     imageless ? uint32_t{VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT} : 0U,
                                     pass,
                                     Count(views),
                                     views.data(),
                                     image.edge,
                                     image.edge,
                                     1};
  VkFramebuffer framebuffer = nullptr;
  CHECK(vkCreateFramebuffer(device_, &info, nullptr, &framebuffer));
  return framebuffer;
}

template <typename Use>
void Client::WithRendering(const Step& step, Use use) {
  const Image& image = images_.at(step.words[1]);
  auto color = MAKE(VkRenderingAttachmentInfo, RENDERING_ATTACHMENT_INFO);
  color.imageView = image.view;
  color.imageLayout = color.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  color.loadOp = step.Has("load") ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR;
  color.clearValue = kOrange;
  if (!step.Text("resolve").empty()) {
    color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    color.resolveImageView = images_.at(step.Text("resolve")).view;
  }
  const VkTileMemorySizeInfoQCOM reserve{VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, nullptr, step.Number("reserve")};
  use(VkRenderingInfo{VK_STRUCTURE_TYPE_RENDERING_INFO,
                      reserve.size > 0 ? &reserve : nullptr,
                      0,
                      {{}, {image.edge, image.edge}},
                      1,
                      0,
                      1,
                      &color,
                      nullptr,
                      nullptr});
}

void Client::Tiles(const Step& step) {
  VkRenderPass pass = NewPass(step);
  VkFramebuffer framebuffer = NewFramebuffer(step, pass);
  vkDestroyRenderPass(device_, pass, nullptr);
  uint32_t count = 0;
  const auto query = EXTENSION(vkGetFramebufferTilePropertiesQCOM);
  CHECK(query(device_, framebuffer, &count, nullptr));
  std::vector tiles(count, MAKE(VkTilePropertiesQCOM, TILE_PROPERTIES_QCOM));
  CHECK(query(device_, framebuffer, &count, tiles.data()));
  for (const auto& tile : tiles) PrintTile("framebuffer", tile);
  auto tile = MAKE(VkTilePropertiesQCOM, TILE_PROPERTIES_QCOM);
  WithRendering(step, [&](const auto& info) {
    CHECK(EXTENSION(vkGetDynamicRenderingTilePropertiesQCOM)(device_, &info, &tile));
  });
  PrintTile("dynamic", tile);
}

VkCommandBuffer Client::NewCommands(VkCommandBufferLevel level) {
  const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, commandPool_, level,
                                         1};
  CHECK(vkAllocateCommandBuffers(device_, &info, &allocated_.emplace_back()));
  return allocated_.back();
}

void Client::Begin(const Step& step) {
  primaries_.push_back(commands_ = NewCommands(VK_COMMAND_BUFFER_LEVEL_PRIMARY));
  auto info = MAKE(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO);
  if (step.Has("dangling")) info.pInheritanceInfo = Dangling<VkCommandBufferInheritanceInfo>();
  CHECK(vkBeginCommandBuffer(commands_, &info));
}

void Client::Bind(const Step& step) {
  auto info = MAKE(VkTileMemoryBindInfoQCOM, TILE_MEMORY_BIND_INFO_QCOM);
  if (step.words.size() > 1) info.memory = memories_.at(step.words[1]);
  bindTileMemory_(commands_, info.memory != nullptr ? &info : nullptr);
}

void Client::Label(const Step& step) {
  if (step.words.size() == 1) return EXTENSION(vkCmdEndDebugUtilsLabelEXT)(commands_);
  auto label = MAKE(VkDebugUtilsLabelEXT, DEBUG_UTILS_LABEL_EXT);
  label.pLabelName = step.words[1].c_str();
  EXTENSION(vkCmdBeginDebugUtilsLabelEXT)(commands_, &label);
}

void Client::Barrier(VkImage undefined) {
  constexpr VkAccessFlags kAny = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  const VkMemoryBarrier all{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, kAny, kAny};
  const VkImageMemoryBarrier image{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                   nullptr,
                                   kAny,
                                   kAny,
                                   VK_IMAGE_LAYOUT_UNDEFINED,
                                   VK_IMAGE_LAYOUT_GENERAL,
                                   VK_QUEUE_FAMILY_IGNORED,
                                   VK_QUEUE_FAMILY_IGNORED,
                                   undefined,
                                   {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 1, &all, 0,
                       nullptr, undefined != nullptr ? 1 : 0, &image);
}

void Client::Transition(const Step& step) { Barrier(images_.at(step.words[1]).image); }

void Client::BeginPass(const Step& step) {
  const Image& image = images_.at(step.words[1]);
  if (step.Has("dynamic")) {
    Barrier(step.Has("load") ? nullptr : image.image);
    return WithRendering(step, [&](const auto& info) { vkCmdBeginRendering(commands_, &info); });
  }
  auto& [pass, framebuffer] = passes_[step.words];
  if (pass == nullptr) framebuffer = NewFramebuffer(step, pass = NewPass(step));
  const VkRenderPassAttachmentBeginInfo views{VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr, 1,
                                              &image.view};
  const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   step.Has("imageless") ? &views : nullptr,
                                   pass_ = pass,
                                   framebuffer,
                                   {{}, {image.edge, image.edge}},
                                   1,
                                   &kOrange};
  vkCmdBeginRenderPass(
      commands_, &info,
      step.Has("secondaries") ? VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS : VK_SUBPASS_CONTENTS_INLINE);
}

void Client::EndPass(const Step& /*step*/) {
  if (pass_ != nullptr)
    vkCmdEndRenderPass(commands_);
  else
    vkCmdEndRendering(commands_);
  pass_ = nullptr;
  Barrier(nullptr);
}

void Client::BeginSecondary(const Step& step) {
  auto bound = MAKE(VkTileMemoryBindInfoQCOM, TILE_MEMORY_BIND_INFO_QCOM);
  if (step.words.size() > 1) bound.memory = memories_.at(step.words[1]);
  auto inheritance =
      MAKE(VkCommandBufferInheritanceInfo, COMMAND_BUFFER_INHERITANCE_INFO, bound.memory != nullptr ? &bound : nullptr);
  inheritance.renderPass = pass_;
  const VkCommandBufferBeginInfo info{
      VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
      pass_ != nullptr ? uint32_t{VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT} : 0U, &inheritance};
  CHECK(vkBeginCommandBuffer(commands_ = NewCommands(VK_COMMAND_BUFFER_LEVEL_SECONDARY), &info));
}

void Client::EndSecondary(const Step& /*step*/) {
  CHECK(vkEndCommandBuffer(commands_));
  vkCmdExecuteCommands(primaries_.back(), 1, &commands_);
  commands_ = primaries_.back();
}

void Client::Set(const Step& step) {
  struct {
    VkDescriptorBufferInfo buffer;
    VkDescriptorImageInfo images[2];
  } data{{buffers_.at(step.Text("to").empty() ? "result" : step.Text("to")), 0, VK_WHOLE_SIZE}, {}};
  for (const size_t index : {0, 1})
    data.images[index] = {
        sampler_, images_.at(index == 1 && !step.Text("unread").empty() ? step.Text("unread") : step.words[1]).view,
        VK_IMAGE_LAYOUT_GENERAL};
  pushed_ = step.Has("push");
  const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, descriptorPool_,
                                               1, setLayouts_};
  CHECK(vkAllocateDescriptorSets(device_, &allocation, &set_));
  if (step.Has("template")) {
    const VkDescriptorUpdateTemplateEntry entries[] = {
        {2, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 0, 0},
        {1, 0, 1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sizeof data - sizeof data.images[1], 0},
        {0, 0, 1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sizeof data.buffer, 0}};
    const VkDescriptorUpdateTemplateCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                                    nullptr,
                                                    0,
                                                    3,
                                                    entries,
                                                    pushed_ ? VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR
                                                            : VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,
                                                    setLayouts_[0],
                                                    VK_PIPELINE_BIND_POINT_COMPUTE,
                                                    layouts_[1],
                                                    0};
    VkDescriptorUpdateTemplate made = nullptr;
    CHECK(vkCreateDescriptorUpdateTemplate(device_, &info, nullptr, &made));
    if (pushed_) return EXTENSION(vkCmdPushDescriptorSetWithTemplateKHR)(commands_, made, layouts_[1], 0, &data);
    return vkUpdateDescriptorSetWithTemplate(device_, set_, made, &data);
  }
  const bool dangles = step.Has("dangling");
  std::vector<VkWriteDescriptorSet> writes;
  for (const uint32_t binding : {0U, 1U})
    writes.push_back({VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set_, binding, 0, 1,
                      VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, data.images + binding,
                      dangles ? Dangling<VkDescriptorBufferInfo>() : nullptr, nullptr});
  writes.push_back({VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set_, 2, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                    dangles ? Dangling<VkDescriptorImageInfo>() : nullptr, &data.buffer, nullptr});
  if (pushed_)
    EXTENSION(vkCmdPushDescriptorSetKHR)(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, layouts_[1], 0, Count(writes),
                                         writes.data());
  else
    vkUpdateDescriptorSets(device_, Count(writes), writes.data(), 0, nullptr);
}

VkPipelineShaderStageCreateInfo Client::Stage(VkShaderStageFlagBits stage, const char* file) {
  const char* folder = std::getenv("CLIENT_SHADERS");
  std::FILE* source = std::fopen((std::string(folder != nullptr ? folder : ".") + "/" + file + ".spv").c_str(), "rb");
  Check(source != nullptr, file);
  std::vector<uint32_t> code(4096);
  const VkShaderModuleCreateInfo info{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                      std::fread(code.data(), 4, code.size(), source) * 4, code.data()};
  std::fclose(source);
  VkShaderModule module = nullptr;
  CHECK(vkCreateShaderModule(device_, &info, nullptr, &module));
  return {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage, module, "main", nullptr};
}

VkPipeline Client::Pipeline(VkPipelineBindPoint point) {
  VkPipeline& pipeline = pipelines_[{pass_, point * 2 + (pushed_ ? 1 : 0)}];
  if (pipeline != nullptr) return pipeline;
  if (point == VK_PIPELINE_BIND_POINT_COMPUTE) {
    const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           nullptr,
                                           0,
                                           Stage(VK_SHADER_STAGE_COMPUTE_BIT, "read.comp"),
                                           layouts_[pushed_ ? 1 : 0],
                                           nullptr,
                                           0};
    CHECK(vkCreateComputePipelines(device_, nullptr, 1, &info, nullptr, &pipeline));
    return pipeline;
  }
  const VkPipelineShaderStageCreateInfo stages[] = {Stage(VK_SHADER_STAGE_VERTEX_BIT, "corner.vert"),
                                                    Stage(VK_SHADER_STAGE_FRAGMENT_BIT, "read.frag")};
  const auto input = MAKE(VkPipelineVertexInputStateCreateInfo, PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO);
  const VkPipelineInputAssemblyStateCreateInfo assembly{VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                        nullptr, 0, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_FALSE};
  const VkViewport viewport{0, 0, 2, 2, 0, 1};
  const VkRect2D scissor{{}, {2, 2}};
  const VkPipelineViewportStateCreateInfo viewports{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &viewport, 1, &scissor};
  auto rasterization = MAKE(VkPipelineRasterizationStateCreateInfo, PIPELINE_RASTERIZATION_STATE_CREATE_INFO);
  rasterization.lineWidth = 1;
  auto samples = MAKE(VkPipelineMultisampleStateCreateInfo, PIPELINE_MULTISAMPLE_STATE_CREATE_INFO);
  samples.rasterizationSamples = VK_SAMPLE_COUNT_1_BIT;
  VkPipelineColorBlendAttachmentState target{};
  target.colorWriteMask = 0xf;
  const VkPipelineColorBlendStateCreateInfo blend{
      VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, nullptr, 0, VK_FALSE, {}, 1, &target, {}};
  const VkPipelineRenderingCreateInfo formats{
      VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, 1, &kFormat, {}, {}};
  const VkGraphicsPipelineCreateInfo info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                          pass_ == nullptr ? &formats : nullptr,
                                          0,
                                          2,
                                          stages,
                                          &input,
                                          &assembly,
                                          nullptr,
                                          &viewports,
                                          &rasterization,
                                          &samples,
                                          dangles_ ? Dangling<VkPipelineDepthStencilStateCreateInfo>() : nullptr,
                                          &blend,
                                          nullptr,
                                          layouts_[0],
                                          pass_,
                                          0,
                                          nullptr,
                                          0};
  CHECK(vkCreateGraphicsPipelines(device_, nullptr, 1, &info, nullptr, &pipeline));
  return pipeline;
}

// As an engine does, each draw has its own descriptors and constants.
void Client::Draw(const Step& step) {
  dangles_ = step.Has("dangling");
  vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, Pipeline(VK_PIPELINE_BIND_POINT_GRAPHICS));
  for (uint32_t left = step.Number("count", 1); left > 0; left--) {
    vkCmdBindDescriptorSets(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, layouts_[0], 0, 1, &set_, 0, nullptr);
    vkCmdPushConstants(commands_, layouts_[0], VK_SHADER_STAGE_ALL, 0, sizeof left, &left);
    vkCmdDraw(commands_, 3, 1, 0, 0);
  }
}

void Client::Dispatch(const Step& /*step*/) {
  vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, Pipeline(VK_PIPELINE_BIND_POINT_COMPUTE));
  if (!pushed_)
    vkCmdBindDescriptorSets(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, layouts_[0], 0, 1, &set_, 0, nullptr);
  vkCmdDispatch(commands_, 1, 1, 1);
}

void Client::Copy(const Step& step) {
  const VkBufferImageCopy texel{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 1, 1}};
  vkCmdCopyImageToBuffer(commands_, images_.at(step.words[1]).image, VK_IMAGE_LAYOUT_GENERAL, buffers_.at("result"), 1,
                         &texel);
}

void Client::Submit(const Step& step) {
  static std::mutex queues;
  std::vector<VkSubmitInfo> batches;
  for (VkCommandBuffer& commands : primaries_) {
    CHECK(vkEndCommandBuffer(commands));
    if (batches.empty() || step.Has("apart"))
      batches.emplace_back(MAKE(VkSubmitInfo, SUBMIT_INFO)).pCommandBuffers = &commands;
    batches.back().commandBufferCount++;
  }
  const std::lock_guard lock(queues);
  CHECK(vkQueueSubmit(queue_, Count(batches), batches.data(), nullptr));
  CHECK(vkQueueWaitIdle(queue_));
  vkFreeCommandBuffers(device_, commandPool_, Count(allocated_), allocated_.data());
  CHECK(vkResetDescriptorPool(device_, descriptorPool_, 0));
  allocated_.clear();
  primaries_.clear();
}

void Client::Print(const Step& /*step*/) {
  void* mapped = nullptr;
  CHECK(vkMapMemory(device_, memories_.at("result"), 0, VK_WHOLE_SIZE, 0, &mapped));
  std::printf("texel %08x\n", *static_cast<uint32_t*>(mapped));
  vkUnmapMemory(device_, memories_.at("result"));
}

}  // namespace client
