#pragma once

#include <string>

#include "support/js.h"
#include "vulkan/declarations.h"

namespace tilekit::vulkan {

// A `VkPhysicalDeviceFeatures2` chain, addressed by feature name. Only the structures of named features join the
// chain, because a driver must not see those of extensions that it lacks.
class Features {
 public:
  Features() = default;
  Features(const Features&) = delete;
  Features& operator=(const Features&) = delete;

  VkPhysicalDeviceFeatures2* chain() { return &core_; }

  VkBool32& operator[](const std::string& name) {
    if (name == "tileProperties")
      return link(tileProperties_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM).tileProperties;
    if (name == "tileMemoryHeap")
      return link(tileMemoryHeap_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM).tileMemoryHeap;
    if (name == "multiview") return link(multiview_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_FEATURES).multiview;
    if (name == "dynamicRendering")
      return link(dynamicRendering_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_FEATURES).dynamicRendering;
    if (name == "maintenance4")
      return link(maintenance4_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_4_FEATURES).maintenance4;
    if (name == "maintenance5")
      return link(maintenance5_, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR).maintenance5;
    if (name == "fragmentStoresAndAtomics") return core_.features.fragmentStoresAndAtomics;
    if (name == "sampleRateShading") return core_.features.sampleRateShading;
    if (name == "shaderStorageImageWriteWithoutFormat") return core_.features.shaderStorageImageWriteWithoutFormat;
    if (name == "shaderStorageImageReadWithoutFormat") return core_.features.shaderStorageImageReadWithoutFormat;
    if (name == "shaderImageGatherExtended") return core_.features.shaderImageGatherExtended;
    if (name == "shaderFloat64") return core_.features.shaderFloat64;
    if (name == "shaderInt64") return core_.features.shaderInt64;
    if (name == "shaderInt16") return core_.features.shaderInt16;
    throw Failure("argument", "a known feature, not " + name);
  }

 private:
  template <typename T>
  T& link(T& features, VkStructureType type) {
    if (features.sType != type) {
      features = Make<T>(type, core_.pNext);
      core_.pNext = &features;
    }
    return features;
  }

  VkPhysicalDeviceFeatures2 core_ = Make<VkPhysicalDeviceFeatures2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
  VkPhysicalDeviceTilePropertiesFeaturesQCOM tileProperties_{};
  VkPhysicalDeviceTileMemoryHeapFeaturesQCOM tileMemoryHeap_{};
  VkPhysicalDeviceMultiviewFeatures multiview_{};
  VkPhysicalDeviceDynamicRenderingFeatures dynamicRendering_{};
  VkPhysicalDeviceMaintenance4Features maintenance4_{};
  VkPhysicalDeviceMaintenance5FeaturesKHR maintenance5_{};
};

}  // namespace tilekit::vulkan
