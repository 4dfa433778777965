// What the loaders look for. The desktop's reads a manifest and negotiates, and Android's finds the rest by name.
// vkEnumerateDeviceExtensionProperties must not be here: Android would advertise its answer whatever the layer offers.
#include <cstdio>

#include "layer/state.h"

#ifdef _WIN32
#define TILEKIT_EXPORT extern "C" __declspec(dllexport)
#else
#define TILEKIT_EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace tilekit::layer {
namespace {

// Android leaves a layer off every device unless the instance's answer and the device's agree in every byte.
VkResult EnumerateLayer(uint32_t* count, VkLayerProperties* out) {
  return Enumerate(1, count, out, [](VkLayerProperties& layer, uint32_t /*index*/) {
    layer = {{}, VK_MAKE_API_VERSION(0, 1, 4, 309), 1, "tilekit's model of the Qualcomm tile extensions"};
    std::snprintf(layer.layerName, sizeof layer.layerName, "%s", kLayerName);
  });
}

}  // namespace

TILEKIT_EXPORT VkResult tilekitNegotiate(Negotiation* negotiation) {
  negotiation->loaderLayerInterfaceVersion = 2;
  negotiation->pfnGetInstanceProcAddr = GetInstanceProcAddr;
  negotiation->pfnGetDeviceProcAddr = GetDeviceProcAddr;
  negotiation->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}

TILEKIT_EXPORT PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char* name) {
  return GetInstanceProcAddr(instance, name);
}

TILEKIT_EXPORT PFN_vkVoidFunction vkGetDeviceProcAddr(VkDevice device, const char* name) {
  return GetDeviceProcAddr(device, name);
}

TILEKIT_EXPORT VkResult vkEnumerateInstanceLayerProperties(uint32_t* count, VkLayerProperties* out) {
  return EnumerateLayer(count, out);
}

TILEKIT_EXPORT VkResult vkEnumerateDeviceLayerProperties(VkPhysicalDevice /*none*/, uint32_t* count,
                                                         VkLayerProperties* out) {
  return EnumerateLayer(count, out);
}

TILEKIT_EXPORT VkResult vkEnumerateInstanceExtensionProperties(const char* layer, uint32_t* count,
                                                               VkExtensionProperties* /*out*/) {
  if (layer == nullptr || std::string_view(layer) != kLayerName) return VK_ERROR_LAYER_NOT_PRESENT;
  *count = 0;
  return VK_SUCCESS;
}

}  // namespace tilekit::layer
