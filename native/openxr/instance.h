#pragma once

#include "openxr/declarations.h"
#include "support/js.h"

// clang-format off
#define TILEKIT_XR_FUNCTIONS(X) \
  X(xrCreateReferenceSpace) X(xrCreateSession) X(xrCreateVulkanDeviceKHR) X(xrCreateVulkanInstanceKHR) \
  X(xrDestroyInstance) X(xrDestroySession) X(xrDestroySpace) X(xrGetInstanceProperties) \
  X(xrGetRecommendedLayerResolutionMETA) X(xrGetSystem) X(xrGetVulkanGraphicsDevice2KHR) \
  X(xrGetVulkanGraphicsRequirements2KHR) X(xrSetTilePropertiesHintMETA)
// clang-format on

// Calls a function of the instance's table, and throws on an error or where there is no such function.
#define XR_TRY(instance, name, ...) \
  ::tilekit::Check(::tilekit::Need((instance).functions.name, #name)(__VA_ARGS__), #name)

namespace tilekit::openxr {

class Instance : public Wrapped {
 public:
  Instance(PFN_xrGetInstanceProcAddr getProcAddr, XrInstance instance, bool owned);
  ~Instance() override;

  XrInstance handle;
  struct {
#define TILEKIT_MEMBER(name) PFN_##name name = nullptr;
    TILEKIT_XR_FUNCTIONS(TILEKIT_MEMBER)
#undef TILEKIT_MEMBER
  } functions;

 private:
  bool owned_;
};

}  // namespace tilekit::openxr
