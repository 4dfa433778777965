// A tiny engine that knows nothing of tilekit. It owns an OpenXR session, a Vulkan device and one eye pass.
#pragma once

#include <vulkan/vulkan.h>

#define XR_USE_GRAPHICS_API_VULKAN
#include <openxr/openxr.h>
#include <openxr/openxr_platform.h>

#include <functional>
#include <vector>

class Engine {
 public:
  // `bound` is the tile memory that is bound while the eye pass runs.
  explicit Engine(VkDeviceSize bound = 0) : reserve(bound) {}
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  void start();
  // Makes a new eye buffer and `framebuffer`.
  void resize(VkExtent2D size);
  // Runs one frame. `beforePass` may record into `commands`.
  void frame(const std::function<void()>& beforePass) const;

  const VkDeviceSize reserve;

  std::vector<const char*> xrExtensions{"XR_KHR_vulkan_enable2", "XR_META_tile_properties_hint"};
  XrInstance xr = XR_NULL_HANDLE;
  XrSession session = XR_NULL_HANDLE;

  std::vector<const char*> extensions;
  std::vector<const char*> features;
  VkInstance instance = VK_NULL_HANDLE;
  VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
  VkDevice device = VK_NULL_HANDLE;
  VkFramebuffer framebuffer = VK_NULL_HANDLE;
  VkCommandBuffer commands = VK_NULL_HANDLE;

 private:
  void createInstances();
  void createDevice();
  void createSession();
  void createEyeBuffer();
  void createPass();

  // What to destroy, last first.
  std::vector<std::function<void()>> cleanup_;
  XrSystemId system_ = XR_NULL_SYSTEM_ID;
  // Only with both tile extensions may a pass state its reserve.
  bool hasBoth_ = false;
  VkExtent2D eyeSize_{};
  VkImageView view_ = VK_NULL_HANDLE;
  VkRenderPass pass_ = VK_NULL_HANDLE;
};
