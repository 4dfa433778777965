#pragma once

#include <functional>
#include <memory>

#include "vulkan/functions.h"

namespace tilekit::vulkan {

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
