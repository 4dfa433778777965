// A Vulkan driver whose tile functions do next to nothing. The benchmark calls them to see a binding's own cost.
// It never follows a handle, so tests can also give it handles with any bits set.
#include <cstdint>
#include <cstring>
#include <map>
#include <string>

#include "vulkan/declarations.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

namespace {

struct {
  void* device;
  void* framebuffer;
  void* commandBuffer;
  void* memory;
} last;

void GetProperties(VkPhysicalDevice /*device*/, VkPhysicalDeviceProperties* properties) {
  properties->apiVersion = VK_API_VERSION_1_1;
  std::strcpy(properties->deviceName, "Null driver");  // NOLINT(clang-analyzer-security.insecureAPI.strcpy)
}

void GetMemoryProperties(VkPhysicalDevice /*device*/, VkPhysicalDeviceMemoryProperties* memory) {
  memory->memoryTypeCount = memory->memoryHeapCount = 1;
  memory->memoryHeaps[0] = {1 << 20, 0x8};
}

void GetQueueFamilies(VkPhysicalDevice /*device*/, uint32_t* count, VkQueueFamilyProperties* /*families*/) {
  *count = 0;
}

VkResult EnumerateExtensions(VkPhysicalDevice /*device*/, const char* /*layer*/, uint32_t* count,
                             VkExtensionProperties* /*out*/) {
  *count = 0;
  return VK_SUCCESS;
}

void GetProperties2(VkPhysicalDevice /*device*/, VkPhysicalDeviceProperties2* /*properties*/) {}

}  // namespace

EXPORT void vkCmdBindTileMemoryQCOM(VkCommandBuffer commands, const VkTileMemoryBindInfoQCOM* info) {
  last.commandBuffer = commands;
  last.memory = info != nullptr ? info->memory : nullptr;
}

EXPORT VkResult vkGetFramebufferTilePropertiesQCOM(VkDevice device, VkFramebuffer framebuffer, uint32_t* count,
                                                   VkTilePropertiesQCOM* tiles) {
  last.device = device;
  last.framebuffer = framebuffer;
  *count = 1;
  if (tiles != nullptr) *tiles = {tiles->sType, nullptr, {384, 256, 2}, {0, 0}, {0, 0}};
  return VK_SUCCESS;
}

// The last device, framebuffer, command buffer and memory that arrived.
EXPORT void nullDriverLastHandles(uint64_t* handles) { std::memcpy(handles, &last, sizeof last); }

EXPORT PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance /*instance*/, const char* name) {
#define ENTRY(name, function) {#name, reinterpret_cast<PFN_vkVoidFunction>(function)}
  const std::map<std::string, PFN_vkVoidFunction> entries = {
      ENTRY(vkGetDeviceProcAddr, vkGetInstanceProcAddr),
      ENTRY(vkGetPhysicalDeviceProperties, GetProperties),
      ENTRY(vkGetPhysicalDeviceProperties2, GetProperties2),
      ENTRY(vkGetPhysicalDeviceMemoryProperties, GetMemoryProperties),
      ENTRY(vkGetPhysicalDeviceQueueFamilyProperties, GetQueueFamilies),
      ENTRY(vkEnumerateDeviceExtensionProperties, EnumerateExtensions),
      ENTRY(vkCmdBindTileMemoryQCOM, vkCmdBindTileMemoryQCOM),
      ENTRY(vkGetFramebufferTilePropertiesQCOM, vkGetFramebufferTilePropertiesQCOM),
  };
  const auto found = entries.find(name);
  return found != entries.end() ? found->second : nullptr;
}
