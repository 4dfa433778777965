// An app for a headset, and its runtime. Nothing is presented, the eye images are made beneath every layer, and the
// runtime makes calls of its own from a thread. As Unreal does, it asks the instance for every function. Each frame
// stores its multisampled depth for nothing. Its arguments are words:
//
//   frames=N   ends after so many, and otherwise after two minutes
//   label      the runtime marks the end of each frame
//   shadows    two passes first draw a shadow map, which a plan can keep in tile memory
//   gles       it only probes for Vulkan, as Unity does before it takes OpenGL ES
//   crash      it ends by SIGSEGV
#include <dlfcn.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "vulkan/declarations.h"

#define MAKE(type, name, ...) tilekit::vulkan::Make<type>(VK_STRUCTURE_TYPE_##name, ##__VA_ARGS__)
#define VK(name) reinterpret_cast<PFN_vk##name>(getProcAddr(instance, "vk" #name))
#define CHECK(call) Check((call) == VK_SUCCESS, #call)

namespace headset {
namespace {

constexpr VkExtent2D kEye{320, 352};
constexpr uint32_t kViews = 2;
constexpr uint32_t kSwapchainLength = 3;
constexpr VkFormat kColor = VK_FORMAT_R8G8B8A8_SRGB;
constexpr VkFormat kDepth = VK_FORMAT_D32_SFLOAT;
constexpr auto kFrameTime = std::chrono::milliseconds(14);
constexpr auto kLongestLife = std::chrono::minutes(2);

VkInstance instance = nullptr;
VkDevice device = nullptr;
VkQueue queue = nullptr;
uint32_t memoryType = 0;
std::mutex queueMutex;
PFN_vkGetInstanceProcAddr getProcAddr = nullptr;

void Check(bool sound, const char* what) {
  if (sound) return;
  std::fprintf(stderr, "The app failed at %s\n", what);
  std::_Exit(3);
}

PFN_vkGetInstanceProcAddr EntryOf(const char* library) {
  void* opened = dlopen(library, RTLD_NOW | RTLD_LOCAL);
  Check(opened != nullptr, library);
  return reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(opened, "vkGetInstanceProcAddr"));
}

// Engines do so wherever the extension is listed.
void AskForTools(VkPhysicalDevice physicalDevice) {
  uint32_t count = 0;
  CHECK(VK(EnumerateDeviceExtensionProperties)(physicalDevice, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> all(count);
  CHECK(VK(EnumerateDeviceExtensionProperties)(physicalDevice, nullptr, &count, all.data()));
  all.resize(count);
  for (const VkExtensionProperties& each : all)
    if (std::string(each.extensionName) == VK_EXT_TOOLING_INFO_EXTENSION_NAME)
      CHECK(VK(GetPhysicalDeviceToolPropertiesEXT)(physicalDevice, &count, nullptr));
}

void Open() {
  auto application = MAKE(VkApplicationInfo, APPLICATION_INFO);
  application.apiVersion = VK_API_VERSION_1_1;
  const char* debug = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  const VkInstanceCreateInfo info{
      VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr, 0, &application, 0, nullptr, 1, &debug};
  instance = nullptr;
  CHECK(VK(CreateInstance)(&info, nullptr, &instance));
  uint32_t count = 1;
  VkPhysicalDevice physicalDevice = nullptr;
  Check(VK(EnumeratePhysicalDevices)(instance, &count, &physicalDevice) >= 0, "finding a GPU");
  AskForTools(physicalDevice);
  VkPhysicalDeviceMemoryProperties memory{};
  VK(GetPhysicalDeviceMemoryProperties)(physicalDevice, &memory);
  while ((memory.memoryTypes[memoryType].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) == 0) memoryType++;
  auto synchronization = MAKE(VkPhysicalDeviceSynchronization2Features, PHYSICAL_DEVICE_SYNCHRONIZATION_2_FEATURES);
  auto multiview = MAKE(VkPhysicalDeviceMultiviewFeatures, PHYSICAL_DEVICE_MULTIVIEW_FEATURES, &synchronization);
  multiview.multiview = synchronization.synchronization2 = VK_TRUE;
  const char* extensions[] = {VK_KHR_CREATE_RENDERPASS_2_EXTENSION_NAME, VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME};
  const float priority = 1;
  const VkDeviceQueueCreateInfo queues{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
  const VkDeviceCreateInfo wanted{
      VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &multiview, 0, 1, &queues, 0, nullptr, 2, extensions, nullptr};
  CHECK(VK(CreateDevice)(physicalDevice, &wanted, nullptr, &device));
  VK(GetDeviceQueue)(device, 0, 0, &queue);
}

// The parameter hides the loader's function of that name from `VK`.
VkImage NewImage(PFN_vkGetInstanceProcAddr getProcAddr, VkFormat format, VkSampleCountFlagBits samples,
                 uint32_t layers = kViews) {
  auto info = MAKE(VkImageCreateInfo, IMAGE_CREATE_INFO);
  info.imageType = VK_IMAGE_TYPE_2D;
  info.format = format;
  info.extent = {kEye.width, kEye.height, 1};
  info.mipLevels = 1;
  info.arrayLayers = layers;
  info.samples = samples;
  info.usage = format == kDepth ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  VkImage image = nullptr;
  CHECK(VK(CreateImage)(device, &info, nullptr, &image));
  VkMemoryRequirements needs{};
  VK(GetImageMemoryRequirements)(device, image, &needs);
  const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, memoryType};
  VkDeviceMemory memory = nullptr;
  CHECK(VK(AllocateMemory)(device, &allocation, nullptr, &memory));
  CHECK(VK(BindImageMemory)(device, image, memory, 0));
  return image;
}

VkImageSubresourceRange WholeOf(VkFormat format) {
  return {VkImageAspectFlags(format == kDepth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT), 0, 1, 0,
          VK_REMAINING_ARRAY_LAYERS};
}

VkImageView NewView(VkImage image, VkFormat format) {
  const VkImageViewCreateInfo info{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                   nullptr,
                                   0,
                                   image,
                                   VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                   format,
                                   {},
                                   WholeOf(format)};
  VkImageView view = nullptr;
  CHECK(VK(CreateImageView)(device, &info, nullptr, &view));
  return view;
}

// Multisampled colour and depth, and the eye image that the colour is resolved to.
VkRenderPass NewPass() {
  VkAttachmentDescription2 slots[3];
  VkAttachmentReference2 references[3];
  for (uint32_t slot = 0; slot < 3; slot++) {
    slots[slot] = MAKE(VkAttachmentDescription2, ATTACHMENT_DESCRIPTION_2);
    slots[slot].format = slot == 1 ? kDepth : kColor;
    slots[slot].samples = slot == 2 ? VK_SAMPLE_COUNT_1_BIT : VK_SAMPLE_COUNT_4_BIT;
    slots[slot].loadOp = slot == 2 ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : VK_ATTACHMENT_LOAD_OP_CLEAR;
    slots[slot].storeOp = slot == 0 ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE;
    slots[slot].stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    slots[slot].stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    slots[slot].finalLayout =
        slot == 1 ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL : VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    references[slot] = {VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, slot, slots[slot].finalLayout, 0};
  }
  auto subpass = MAKE(VkSubpassDescription2, SUBPASS_DESCRIPTION_2);
  subpass.viewMask = (1U << kViews) - 1;
  subpass.colorAttachmentCount = 1;
  subpass.pColorAttachments = &references[0];
  subpass.pDepthStencilAttachment = &references[1];
  subpass.pResolveAttachments = &references[2];
  const VkRenderPassCreateInfo2 info{
      VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 3, slots, 1, &subpass, 0, nullptr, 0, nullptr};
  VkRenderPass pass = nullptr;
  CHECK(VK(CreateRenderPass2KHR)(device, &info, nullptr, &pass));
  return pass;
}

VkRenderPass NewShadowPass(VkAttachmentLoadOp load) {
  const VkAttachmentReference2 reference{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 0, VK_IMAGE_LAYOUT_GENERAL,
                                         0};
  auto slot = MAKE(VkAttachmentDescription2, ATTACHMENT_DESCRIPTION_2);
  slot.format = kDepth;
  slot.samples = VK_SAMPLE_COUNT_1_BIT;
  slot.loadOp = load;
  slot.stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
  slot.finalLayout = reference.layout;
  if (load == VK_ATTACHMENT_LOAD_OP_LOAD) slot.initialLayout = reference.layout;
  auto subpass = MAKE(VkSubpassDescription2, SUBPASS_DESCRIPTION_2);
  subpass.pDepthStencilAttachment = &reference;
  const VkRenderPassCreateInfo2 info{
      VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2, nullptr, 0, 1, &slot, 1, &subpass, 0, nullptr, 0, nullptr};
  VkRenderPass pass = nullptr;
  CHECK(VK(CreateRenderPass2KHR)(device, &info, nullptr, &pass));
  return pass;
}

VkFramebuffer NewFramebuffer(VkRenderPass pass, uint32_t count, const VkImageView* views) {
  const VkFramebufferCreateInfo info{
      VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, count, views, kEye.width, kEye.height, 1};
  VkFramebuffer framebuffer = nullptr;
  CHECK(VK(CreateFramebuffer)(device, &info, nullptr, &framebuffer));
  return framebuffer;
}

// A thread's command buffer and fence.
class Submitter {
 public:
  Submitter() {
    const VkCommandPoolCreateInfo pool{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                       VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, 0};
    auto allocation = MAKE(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO);
    allocation.commandBufferCount = 1;
    CHECK(VK(CreateCommandPool)(device, &pool, nullptr, &allocation.commandPool));
    CHECK(VK(AllocateCommandBuffers)(device, &allocation, &commands_));
    const auto fence = MAKE(VkFenceCreateInfo, FENCE_CREATE_INFO);
    CHECK(VK(CreateFence)(device, &fence, nullptr, &fence_));
  }

  template <typename Record>
  void Run(Record record) {
    const auto begin = MAKE(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO);
    CHECK(VK(BeginCommandBuffer)(commands_, &begin));
    record(commands_);
    CHECK(VK(EndCommandBuffer)(commands_));
    const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands_, 0};
    const VkSubmitInfo2 batch{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 0, nullptr, 1, &buffer, 0, nullptr};
    {
      const std::lock_guard lock(queueMutex);
      CHECK(VK(QueueSubmit2KHR)(queue, 1, &batch, fence_));
    }
    CHECK(VK(WaitForFences)(device, 1, &fence_, VK_TRUE, UINT64_MAX));
    CHECK(VK(ResetFences)(device, 1, &fence_));
  }

 private:
  VkCommandBuffer commands_ = nullptr;
  VkFence fence_ = nullptr;
};

// The runtime's thread keeps its own time, so its submits and waits fall anywhere in the app's frame.
void RunRuntime(const std::atomic<VkImage>& shown, const std::atomic<bool>& ending) {
  Submitter submitter;
  for (; !ending; std::this_thread::sleep_for(kFrameTime / 3)) {
    auto barrier = MAKE(VkImageMemoryBarrier, IMAGE_MEMORY_BARRIER);
    barrier.oldLayout = barrier.newLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    barrier.image = shown;
    barrier.subresourceRange = WholeOf(kColor);
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    submitter.Run([&](VkCommandBuffer commands) {
      VK(CmdPipelineBarrier)(commands, all, all, 0, 0, nullptr, 0, nullptr, barrier.image != nullptr ? 1 : 0, &barrier);
    });
  }
}

VkDebugUtilsLabelEXT Label(const char* name) { return {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, name, {}}; }

void RecordPass(VkCommandBuffer commands, const char* name, VkRenderPass pass, VkFramebuffer framebuffer) {
  const VkDebugUtilsLabelEXT label = Label(name);
  const VkClearValue clears[2]{};
  const VkRenderPassBeginInfo begin{
      VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, kEye}, 2, clears};
  const auto first = MAKE(VkSubpassBeginInfo, SUBPASS_BEGIN_INFO);
  const auto last = MAKE(VkSubpassEndInfo, SUBPASS_END_INFO);
  VK(CmdBeginDebugUtilsLabelEXT)(commands, &label);
  VK(CmdBeginRenderPass2KHR)(commands, &begin, &first);
  VK(CmdEndRenderPass2KHR)(commands, &last);
  VK(CmdEndDebugUtilsLabelEXT)(commands);
}

void Draw(long frames, bool marksFrames, bool hasShadows) {
  std::vector<VkRenderPass> shadowPasses;
  VkFramebuffer shadows = nullptr;
  if (hasShadows) {
    shadowPasses = {NewShadowPass(VK_ATTACHMENT_LOAD_OP_CLEAR), NewShadowPass(VK_ATTACHMENT_LOAD_OP_LOAD)};
    VkImageView map = NewView(NewImage(getProcAddr, kDepth, VK_SAMPLE_COUNT_1_BIT, 1), kDepth);
    shadows = NewFramebuffer(shadowPasses[0], 1, &map);
  }
  VkRenderPass pass = NewPass();
  VkImageView views[3] = {NewView(NewImage(getProcAddr, kColor, VK_SAMPLE_COUNT_4_BIT), kColor),
                          NewView(NewImage(getProcAddr, kDepth, VK_SAMPLE_COUNT_4_BIT), kDepth)};
  VkImage eyes[kSwapchainLength];
  VkFramebuffer framebuffers[kSwapchainLength]{};
  for (VkImage& eye : eyes) eye = NewImage(EntryOf("libvulkan.so.1"), kColor, VK_SAMPLE_COUNT_1_BIT);
  std::atomic<VkImage> shown{nullptr};
  std::atomic<bool> ending{false};
  std::thread runtime(RunRuntime, std::cref(shown), std::cref(ending));
  Submitter submitter;
  for (long frame = 0; frame < frames; frame++) {
    const size_t index = frame % kSwapchainLength;
    if (framebuffers[index] == nullptr) {
      views[2] = NewView(eyes[index], kColor);
      framebuffers[index] = NewFramebuffer(pass, 3, views);
    }
    submitter.Run([&](VkCommandBuffer commands) {
      for (VkRenderPass each : shadowPasses) RecordPass(commands, "Shadows", each, shadows);
      RecordPass(commands, "Eyes", pass, framebuffers[index]);
    });
    shown = eyes[index];
    const VkDebugUtilsLabelEXT end = Label("vr-marker,frame_end,type,application");
    if (marksFrames) submitter.Run([&](VkCommandBuffer commands) { VK(CmdInsertDebugUtilsLabelEXT)(commands, &end); });
    std::printf("frame %ld\n", frame + 1);
    std::this_thread::sleep_for(kFrameTime);
  }
  ending = true;
  runtime.join();
}

}  // namespace
}  // namespace headset

int main(int count, char** arguments) {
  using namespace headset;
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  const std::set<std::string> words(arguments + 1, arguments + count);
  long frames = kLongestLife / kFrameTime;
  for (const std::string& word : words)
    if (word.rfind("frames=", 0) == 0) frames = std::atol(word.c_str() + word.find('=') + 1);
  getProcAddr = EntryOf(std::filesystem::path(arguments[0]).replace_filename("libandroid_vulkan.so").c_str());
  // Engines make an instance and a device just to look, and the loader then closes the layer's library.
  Open();
  VK(DestroyDevice)(device, nullptr);
  VK(DestroyInstance)(instance, nullptr);
  if (words.count("gles") != 0) {
    std::puts("gles");
    std::this_thread::sleep_for(kFrameTime * frames);
  } else {
    Open();
    Draw(frames, words.count("label") != 0, words.count("shadows") != 0);
  }
  // A sanitizer's handler would turn the signal into an exit status.
  std::signal(SIGSEGV, SIG_DFL);
  if (words.count("crash") != 0) std::raise(SIGSEGV);
  // Android ends an app's process without running its exit handlers.
  std::_Exit(0);
}
