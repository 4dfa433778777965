// XR_KHR_vulkan_enable2, for the same builds as openxr.h.
#pragma once

#include <vulkan/vulkan_core.h>

#include "openxr.h"

struct XrGraphicsRequirementsVulkan2KHR {
  XrStructureType type;
  void* next;
  XrVersion minApiVersionSupported, maxApiVersionSupported;
};

struct XrVulkanInstanceCreateInfoKHR {
  XrStructureType type;
  const void* next;
  XrSystemId systemId;
  XrFlags64 createFlags;
  PFN_vkGetInstanceProcAddr pfnGetInstanceProcAddr;
  const VkInstanceCreateInfo* vulkanCreateInfo;
  const VkAllocationCallbacks* vulkanAllocator;
};

struct XrVulkanGraphicsDeviceGetInfoKHR {
  XrStructureType type;
  const void* next;
  XrSystemId systemId;
  VkInstance vulkanInstance;
};

struct XrVulkanDeviceCreateInfoKHR {
  XrStructureType type;
  const void* next;
  XrSystemId systemId;
  XrFlags64 createFlags;
  PFN_vkGetInstanceProcAddr pfnGetInstanceProcAddr;
  VkPhysicalDevice vulkanPhysicalDevice;
  const VkDeviceCreateInfo* vulkanCreateInfo;
  const VkAllocationCallbacks* vulkanAllocator;
};

struct XrGraphicsBindingVulkan2KHR {
  XrStructureType type;
  const void* next;
  VkInstance instance;
  VkPhysicalDevice physicalDevice;
  VkDevice device;
  uint32_t queueFamilyIndex, queueIndex;
};

using PFN_xrGetVulkanGraphicsRequirements2KHR = XrResult (*)(XrInstance, XrSystemId, XrGraphicsRequirementsVulkan2KHR*);
using PFN_xrCreateVulkanInstanceKHR = XrResult (*)(XrInstance, const XrVulkanInstanceCreateInfoKHR*, VkInstance*,
                                                   VkResult*);
using PFN_xrGetVulkanGraphicsDevice2KHR = XrResult (*)(XrInstance, const XrVulkanGraphicsDeviceGetInfoKHR*,
                                                       VkPhysicalDevice*);
using PFN_xrCreateVulkanDeviceKHR = XrResult (*)(XrInstance, const XrVulkanDeviceCreateInfoKHR*, VkDevice*, VkResult*);
