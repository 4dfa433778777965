#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "vulkan/functions.h"

namespace tilekit::vulkan {

// The loader's vkGetDeviceProcAddr walks its list of every instance and device with no lock, so workers take turns
// at making and destroying those, and at looking functions up. This is the addon's only global.
std::unique_lock<std::recursive_mutex> LockLoader();

class Instance : public Wrapped {
 public:
  // `creator` is the OpenXR instance that made this one, if any; it must outlive it.
  Instance(PFN_vkGetInstanceProcAddr getProcAddr, VkInstance instance, bool owned, std::shared_ptr<Wrapped> creator);
  ~Instance() override;

  PFN_vkGetInstanceProcAddr getInstanceProcAddr;
  VkInstance handle;
  InstanceFunctions functions;

 private:
  bool owned_;
  std::shared_ptr<Wrapped> creator_;
};

VkInstanceCreateInfo InstanceCreateInfo(VkApplicationInfo& application, uint32_t apiVersion);

}  // namespace tilekit::vulkan
