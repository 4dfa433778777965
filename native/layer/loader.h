// What a loader hands to a layer. The NDK has no vk_layer.h, and Android's structures are laid out as the desktop's.
#pragma once

#include "vulkan/declarations.h"

namespace tilekit::layer {

struct InstanceLink {
  InstanceLink* pNext;
  PFN_vkGetInstanceProcAddr pfnNextGetInstanceProcAddr;
};

struct DeviceLink {
  DeviceLink* pNext;
  PFN_vkGetInstanceProcAddr pfnNextGetInstanceProcAddr;
  PFN_vkGetDeviceProcAddr pfnNextGetDeviceProcAddr;
};

// VkLayerDeviceCreateInfo, and the start of VkLayerInstanceCreateInfo.
template <typename Link>
struct LoaderInfo {
  // The `function` of the one structure whose last member is the link. The others have a callback there.
  static constexpr uint32_t kLinkInfo = 0;

  VkStructureType sType;
  const void* pNext;
  uint32_t function;
  Link* pLayerInfo;
};

// VkNegotiateLayerInterface.
struct Negotiation {
  uint32_t sType;
  void* pNext;
  uint32_t loaderLayerInterfaceVersion;
  PFN_vkGetInstanceProcAddr pfnGetInstanceProcAddr;
  PFN_vkGetDeviceProcAddr pfnGetDeviceProcAddr;
  PFN_vkVoidFunction pfnGetPhysicalDeviceProcAddr;
};

}  // namespace tilekit::layer
