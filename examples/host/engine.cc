#include "engine.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string>

// Only for headers too old to have the tile heap's structures, and for `Make`.
#include "openxr/declarations.h"

namespace {

namespace vk = tilekit::vulkan;
namespace oxr = tilekit::openxr;

constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_SRGB;
constexpr VkMemoryHeapFlags kTileHeap = 0x8;

void Check(int result, const char* call) {
  if (result < 0) throw std::runtime_error(std::string(call) + " failed with " + std::to_string(result));
}

#define TRY(function, ...) Check(function(__VA_ARGS__), #function)

// The OpenXR loader exports no extension's functions.
template <typename Function>
Function Find(XrInstance xr, const char* name) {
  PFN_xrVoidFunction function = nullptr;
  Check(xrGetInstanceProcAddr(xr, name, &function), name);
  return reinterpret_cast<Function>(function);
}

#define TRY_XR(function, ...) Check(Find<PFN_##function>(xr, #function)(xr, __VA_ARGS__), #function)

}  // namespace

Engine::~Engine() {
  for (auto destroy = cleanup_.rbegin(); destroy != cleanup_.rend(); ++destroy) (*destroy)();
}

void Engine::start() {
  createInstances();
  createDevice();
  createSession();
  resize({1440, 1584});

  VkCommandPool pool = VK_NULL_HANDLE;
  auto poolInfo = vk::Make<VkCommandPoolCreateInfo>(VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO);
  poolInfo.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT;
  TRY(vkCreateCommandPool, device, &poolInfo, nullptr, &pool);
  cleanup_.emplace_back([this, pool] { vkDestroyCommandPool(device, pool, nullptr); });
  const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                        VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
  TRY(vkAllocateCommandBuffers, device, &one, &commands);
  cleanup_.emplace_back([this, pool] { vkFreeCommandBuffers(device, pool, 1, &commands); });
}

void Engine::resize(VkExtent2D size) {
  eyeSize_ = size;
  createEyeBuffer();
  createPass();
}

void Engine::createInstances() {
  auto xrInfo = oxr::Make<XrInstanceCreateInfo>(XR_TYPE_INSTANCE_CREATE_INFO);
  xrInfo.applicationInfo = {"example host", 1, "", 0, XR_MAKE_VERSION(1, 0, 0)};
  xrInfo.enabledExtensionCount = vk::Count(xrExtensions);
  xrInfo.enabledExtensionNames = xrExtensions.data();
  TRY(xrCreateInstance, &xrInfo, &xr);
  cleanup_.emplace_back([this] { xrDestroyInstance(xr); });
  const XrSystemGetInfo headset{XR_TYPE_SYSTEM_GET_INFO, nullptr, XR_FORM_FACTOR_HEAD_MOUNTED_DISPLAY};
  TRY(xrGetSystem, xr, &headset, &system_);
  auto needs = oxr::Make<XrGraphicsRequirementsVulkan2KHR>(XR_TYPE_GRAPHICS_REQUIREMENTS_VULKAN2_KHR);
  TRY_XR(xrGetVulkanGraphicsRequirements2KHR, system_, &needs);

  auto application = vk::Make<VkApplicationInfo>(VK_STRUCTURE_TYPE_APPLICATION_INFO);
  application.apiVersion = VK_API_VERSION_1_1;
  auto info = vk::Make<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
  info.pApplicationInfo = &application;
  const XrVulkanInstanceCreateInfoKHR through{
      XR_TYPE_VULKAN_INSTANCE_CREATE_INFO_KHR, nullptr, system_, 0, vkGetInstanceProcAddr, &info, nullptr};
  VkResult result = VK_SUCCESS;
  TRY_XR(xrCreateVulkanInstanceKHR, &through, &instance, &result);
  Check(result, "vkCreateInstance");
  cleanup_.emplace_back([this] { vkDestroyInstance(instance, nullptr); });
}

void Engine::createDevice() {
  const XrVulkanGraphicsDeviceGetInfoKHR which{XR_TYPE_VULKAN_GRAPHICS_DEVICE_GET_INFO_KHR, nullptr, system_, instance};
  TRY_XR(xrGetVulkanGraphicsDevice2KHR, &which, &physicalDevice);
  uint32_t count = 0;
  TRY(vkEnumerateDeviceExtensionProperties, physicalDevice, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> offered(count);
  TRY(vkEnumerateDeviceExtensionProperties, physicalDevice, nullptr, &count, offered.data());

  // Each extension's feature must be enabled along with it.
  auto info = vk::Make<VkDeviceCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO);
  const auto enable = [&](const char* extension, const char* feature, auto& structure) {
    const auto named = [&](const auto& item) { return std::strcmp(item.extensionName, extension) == 0; };
    if (std::none_of(offered.begin(), offered.end(), named)) return false;
    extensions.push_back(extension);
    features.push_back(feature);
    structure.pNext = const_cast<void*>(info.pNext);
    info.pNext = &structure;
    return true;
  };
  VkPhysicalDeviceTilePropertiesFeaturesQCOM tiles{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM,
                                                   nullptr, VK_TRUE};
  VkPhysicalDeviceTileMemoryHeapFeaturesQCOM heap{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM,
                                                  nullptr, VK_TRUE};
  const bool hasTiles = enable("VK_QCOM_tile_properties", "tileProperties", tiles);
  hasBoth_ = enable("VK_QCOM_tile_memory_heap", "tileMemoryHeap", heap) && hasTiles;

  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
  info.queueCreateInfoCount = 1;
  info.pQueueCreateInfos = &queue;
  info.enabledExtensionCount = vk::Count(extensions);
  info.ppEnabledExtensionNames = extensions.data();
  const XrVulkanDeviceCreateInfoKHR through{XR_TYPE_VULKAN_DEVICE_CREATE_INFO_KHR,
                                            nullptr,
                                            system_,
                                            0,
                                            vkGetInstanceProcAddr,
                                            physicalDevice,
                                            &info,
                                            nullptr};
  VkResult result = VK_SUCCESS;
  TRY_XR(xrCreateVulkanDeviceKHR, &through, &device, &result);
  Check(result, "vkCreateDevice");
  cleanup_.emplace_back([this] { vkDestroyDevice(device, nullptr); });
}

void Engine::createSession() {
  const XrGraphicsBindingVulkan2KHR binding{
      XR_TYPE_GRAPHICS_BINDING_VULKAN2_KHR, nullptr, instance, physicalDevice, device, 0, 0};
  const XrSessionCreateInfo info{XR_TYPE_SESSION_CREATE_INFO, &binding, 0, system_};
  TRY(xrCreateSession, xr, &info, &session);
  cleanup_.emplace_back([this] { xrDestroySession(session); });
}

// A real app would take this image from a swapchain.
void Engine::createEyeBuffer() {
  auto info = vk::Make<VkImageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO);
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = kFormat;
  info.extent = {eyeSize_.width, eyeSize_.height, 1};
  info.mipLevels = info.arrayLayers = 1;
  info.samples = VK_SAMPLE_COUNT_1_BIT;
  info.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  VkImage image = VK_NULL_HANDLE;
  TRY(vkCreateImage, device, &info, nullptr, &image);
  cleanup_.emplace_back([this, image] { vkDestroyImage(device, image, nullptr); });

  const VkImageMemoryRequirementsInfo2 question{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
  auto answer = vk::Make<VkMemoryRequirements2>(VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2);
  vkGetImageMemoryRequirements2(device, &question, &answer);
  const VkMemoryRequirements& needs = answer.memoryRequirements;
  VkPhysicalDeviceMemoryProperties kinds{};
  vkGetPhysicalDeviceMemoryProperties(physicalDevice, &kinds);
  VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, 0};
  // An ordinary allocation must never pick the tile heap's type.
  for (uint32_t& type = allocation.memoryTypeIndex; type < kinds.memoryTypeCount; type++) {
    const bool isTile = (kinds.memoryHeaps[kinds.memoryTypes[type].heapIndex].flags & kTileHeap) != 0;
    if ((needs.memoryTypeBits >> type & 1) != 0 && !isTile) break;
  }
  VkDeviceMemory memory = VK_NULL_HANDLE;
  TRY(vkAllocateMemory, device, &allocation, nullptr, &memory);
  cleanup_.emplace_back([this, memory] { vkFreeMemory(device, memory, nullptr); });
  TRY(vkBindImageMemory, device, image, memory, 0);

  auto view = vk::Make<VkImageViewCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO);
  view.image = image;
  view.viewType = VK_IMAGE_VIEW_TYPE_2D;
  view.format = kFormat;
  view.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  TRY(vkCreateImageView, device, &view, nullptr, &view_);
  cleanup_.emplace_back([this, old = view_] { vkDestroyImageView(device, old, nullptr); });
}

void Engine::createPass() {
  VkAttachmentDescription color{};
  color.format = kFormat;
  color.samples = VK_SAMPLE_COUNT_1_BIT;
  color.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  color.stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
  color.finalLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
  const VkAttachmentReference reference{0, color.finalLayout};
  VkSubpassDescription subpass{};
  subpass.colorAttachmentCount = 1;
  subpass.pColorAttachments = &reference;
  // The driver's tiles hold only if this is the size that is bound when the pass runs.
  const VkTileMemorySizeInfoQCOM bound{VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, nullptr, reserve};
  const VkRenderPassCreateInfo info{
      VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, hasBoth_ ? &bound : nullptr, 0, 1, &color, 1, &subpass, 0, nullptr};
  TRY(vkCreateRenderPass, device, &info, nullptr, &pass_);
  cleanup_.emplace_back([this, old = pass_] { vkDestroyRenderPass(device, old, nullptr); });

  const VkFramebufferCreateInfo target{
      VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_, 1, &view_, eyeSize_.width, eyeSize_.height, 1};
  TRY(vkCreateFramebuffer, device, &target, nullptr, &framebuffer);
  cleanup_.emplace_back([this, old = framebuffer] { vkDestroyFramebuffer(device, old, nullptr); });
}

void Engine::frame(const std::function<void()>& beforePass) const {
  const auto begin = vk::Make<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
  TRY(vkBeginCommandBuffer, commands, &begin);
  beforePass();
  const VkClearValue black{};
  const VkRenderPassBeginInfo pass{
      VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass_, framebuffer, {{0, 0}, eyeSize_}, 1, &black};
  vkCmdBeginRenderPass(commands, &pass, VK_SUBPASS_CONTENTS_INLINE);
  vkCmdEndRenderPass(commands);
  TRY(vkEndCommandBuffer, commands);

  VkQueue queue = VK_NULL_HANDLE;
  vkGetDeviceQueue(device, 0, 0, &queue);
  auto submit = vk::Make<VkSubmitInfo>(VK_STRUCTURE_TYPE_SUBMIT_INFO);
  submit.commandBufferCount = 1;
  submit.pCommandBuffers = &commands;
  TRY(vkQueueSubmit, queue, 1, &submit, VK_NULL_HANDLE);
  TRY(vkQueueWaitIdle, queue);
}
