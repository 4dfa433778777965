// An OpenXR runtime that does just enough to make a Vulkan session, take the tile hint and recommend a resolution.
#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "../control.h"
#include "openxr/declarations.h"

namespace standin {
namespace {

constexpr XrSystemId kSystem = 0xb400000000000007;

struct State {
  std::set<std::string> extensions;
  bool askedRequirements = false;
  VkInstance vulkanInstance = VK_NULL_HANDLE;
  PFN_vkGetInstanceProcAddr getVulkanProcAddr = nullptr;
  VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
  // Each session's hinted tile.
  std::map<XrSession, XrExtent3DiMETA> sessions;
  std::set<XrSpace> spaces;
};

// The loader allows one instance at a time.
State& Now() {
  static auto* state = new State();
  return *state;
}

#define MAY_FAIL(name) \
  if (MustFail(#name, "xrFailAt")) return static_cast<XrResult>(Number("xrResult", XR_ERROR_RUNTIME_FAILURE))
#define REQUIRE(kept, result) \
  if (!Require(kept, #result ": " #kept)) return result
#define VULKAN(name) reinterpret_cast<PFN_##name>(Now().getVulkanProcAddr(Now().vulkanInstance, #name))

std::vector<std::string> Offered() {
  std::vector<std::string> offered;
  for (const std::string name : {"XR_KHR_vulkan_enable2", "XR_META_tile_properties_hint",
                                 "XR_META_recommended_layer_resolution", "XR_KHR_android_create_instance"}) {
    if (!Option("hide=" + name)) offered.push_back(name);
  }
  return offered;
}

// On a test device, the Android structures must hold what the stand-in for Android gave its app.
bool IsOnAndroid() { return !Variable("STANDIN_ANDROID").empty(); }

bool IsTheApps(const void* vm, const void* activity) {
  const auto address = [](const void* pointer) { return std::to_string(reinterpret_cast<uintptr_t>(pointer)); };
  return !IsOnAndroid() || Variable("STANDIN_ACTIVITY") == address(vm) + "," + address(activity);
}

bool loaderIsInitialized = false;

XrResult InitializeLoader(const XrLoaderInitInfoBaseHeaderKHR* header) {
  MAY_FAIL(xrInitializeLoaderKHR);
  REQUIRE(header->type == XR_TYPE_LOADER_INIT_INFO_ANDROID_KHR, XR_ERROR_VALIDATION_FAILURE);
  const auto* info = reinterpret_cast<const XrLoaderInitInfoAndroidKHR*>(header);
  REQUIRE(IsTheApps(info->applicationVM, info->applicationContext), XR_ERROR_VALIDATION_FAILURE);
  loaderIsInitialized = true;
  Log("call", "xrInitializeLoaderKHR")("vm", Log::Of(info->applicationVM))("activity",
                                                                           Log::Of(info->applicationContext));
  return XR_SUCCESS;
}

XrResult EnumerateExtensions(const char* /*layer*/, uint32_t capacity, uint32_t* count, XrExtensionProperties* out) {
  const auto offered = Offered();
  MAY_FAIL(xrEnumerateInstanceExtensionProperties);
  REQUIRE(loaderIsInitialized || !IsOnAndroid(), XR_ERROR_INITIALIZATION_FAILED);
  if (Option("noRuntime")) return XR_ERROR_RUNTIME_UNAVAILABLE;
  *count = static_cast<uint32_t>(offered.size());
  if (capacity == 0) return XR_SUCCESS;
  if (capacity < *count) return XR_ERROR_SIZE_INSUFFICIENT;
  for (const std::string& name : offered) {
    REQUIRE(out->type == XR_TYPE_EXTENSION_PROPERTIES, XR_ERROR_VALIDATION_FAILURE);
    std::snprintf(out->extensionName, sizeof out->extensionName, "%s", name.c_str());
    (out++)->extensionVersion = 1;
  }
  return XR_SUCCESS;
}

XrResult CreateInstance(const XrInstanceCreateInfo* info, XrInstance* instance) {
  MAY_FAIL(xrCreateInstance);
  Now() = State{};
  Now().extensions = {info->enabledExtensionNames, info->enabledExtensionNames + info->enabledExtensionCount};
  Log log("call", "xrCreateInstance");
  const auto* android = static_cast<const XrInstanceCreateInfoAndroidKHR*>(info->next);
  if (IsOnAndroid()) {
    REQUIRE(android != nullptr && android->type == XR_TYPE_INSTANCE_CREATE_INFO_ANDROID_KHR,
            XR_ERROR_INITIALIZATION_FAILED);
    REQUIRE(IsTheApps(android->applicationVM, android->applicationActivity), XR_ERROR_VALIDATION_FAILURE);
  }
  if (android != nullptr && Require(Now().extensions.count("XR_KHR_android_create_instance") != 0,
                                    "the Android structure needs its extension")) {
    log("vm", Log::Of(android->applicationVM))("activity", Log::Of(android->applicationActivity));
  }
  *instance = TaggedHandle<XrInstance>();
  return XR_SUCCESS;
}

XrResult DestroyInstance(XrInstance /*instance*/) {
  Log("call", "xrDestroyInstance")("leaked", Now().sessions.size() + Now().spaces.size());
  return XR_SUCCESS;
}

XrResult GetInstanceProperties(XrInstance /*instance*/, XrInstanceProperties* properties) {
  MAY_FAIL(xrGetInstanceProperties);
  std::snprintf(properties->runtimeName, sizeof properties->runtimeName, "tilekit stand-in");
  return XR_SUCCESS;
}

XrResult GetSystem(XrInstance /*instance*/, const XrSystemGetInfo* info, XrSystemId* system) {
  MAY_FAIL(xrGetSystem);
  *system = kSystem;
  return info->formFactor == XR_FORM_FACTOR_HEAD_MOUNTED_DISPLAY ? XR_SUCCESS : XR_ERROR_FORM_FACTOR_UNSUPPORTED;
}

XrResult GetGraphicsRequirements(XrInstance /*instance*/, XrSystemId system,
                                 XrGraphicsRequirementsVulkanKHR* requirements) {
  MAY_FAIL(xrGetVulkanGraphicsRequirements2KHR);
  REQUIRE(system == kSystem, XR_ERROR_SYSTEM_INVALID);
  requirements->minApiVersionSupported = XR_MAKE_VERSION(1, 0, 0);
  requirements->maxApiVersionSupported = XR_MAKE_VERSION(1, 3, 0);
  Now().askedRequirements = true;
  return XR_SUCCESS;
}

XrResult CreateVulkanInstance(XrInstance /*instance*/, const XrVulkanInstanceCreateInfoKHR* info, VkInstance* out,
                              VkResult* result) {
  MAY_FAIL(xrCreateVulkanInstanceKHR);
  REQUIRE(info->systemId == kSystem, XR_ERROR_SYSTEM_INVALID);
  Now().getVulkanProcAddr = info->pfnGetInstanceProcAddr;
  Now().vulkanInstance = VK_NULL_HANDLE;
  *result = VULKAN(vkCreateInstance)(info->vulkanCreateInfo, info->vulkanAllocator, out);
  if (*result == VK_SUCCESS) Now().vulkanInstance = *out;
  return XR_SUCCESS;
}

XrResult GetGraphicsDevice(XrInstance /*instance*/, const XrVulkanGraphicsDeviceGetInfoKHR* info,
                           VkPhysicalDevice* out) {
  MAY_FAIL(xrGetVulkanGraphicsDevice2KHR);
  REQUIRE(info->vulkanInstance == Now().vulkanInstance, XR_ERROR_VALIDATION_FAILURE);
  uint32_t count = 1;
  if (VULKAN(vkEnumeratePhysicalDevices)(info->vulkanInstance, &count, out) < 0) return XR_ERROR_RUNTIME_FAILURE;
  Now().physicalDevice = *out;
  return XR_SUCCESS;
}

XrResult CreateVulkanDevice(XrInstance /*instance*/, const XrVulkanDeviceCreateInfoKHR* info, VkDevice* out,
                            VkResult* result) {
  MAY_FAIL(xrCreateVulkanDeviceKHR);
  REQUIRE(info->vulkanPhysicalDevice == Now().physicalDevice, XR_ERROR_HANDLE_INVALID);
  *result = VULKAN(vkCreateDevice)(info->vulkanPhysicalDevice, info->vulkanCreateInfo, info->vulkanAllocator, out);
  return XR_SUCCESS;
}

XrResult CreateSession(XrInstance /*instance*/, const XrSessionCreateInfo* info, XrSession* session) {
  MAY_FAIL(xrCreateSession);
  const auto* binding = static_cast<const XrGraphicsBindingVulkanKHR*>(info->next);
  REQUIRE(Now().askedRequirements, XR_ERROR_GRAPHICS_REQUIREMENTS_CALL_MISSING);
  REQUIRE(binding != nullptr && binding->type == XR_TYPE_GRAPHICS_BINDING_VULKAN_KHR, XR_ERROR_GRAPHICS_DEVICE_INVALID);
  REQUIRE(binding->instance == Now().vulkanInstance && binding->physicalDevice == Now().physicalDevice,
          XR_ERROR_GRAPHICS_DEVICE_INVALID);
  Now().sessions[*session = TaggedHandle<XrSession>()] = {};
  Log("call", "xrCreateSession")("device", Log::Of(binding->device));
  return XR_SUCCESS;
}

XrResult DestroySession(XrSession session) {
  REQUIRE(Now().sessions.erase(session) == 1, XR_ERROR_HANDLE_INVALID);
  const Log log("call", "xrDestroySession");
  return XR_SUCCESS;
}

XrResult CreateReferenceSpace(XrSession /*session*/, const XrReferenceSpaceCreateInfo* info, XrSpace* space) {
  MAY_FAIL(xrCreateReferenceSpace);
  REQUIRE(info->poseInReferenceSpace.orientation.w == 1, XR_ERROR_POSE_INVALID);
  Now().spaces.insert(*space = TaggedHandle<XrSpace>());
  return XR_SUCCESS;
}

XrResult DestroySpace(XrSpace space) {
  REQUIRE(Now().spaces.erase(space) == 1, XR_ERROR_HANDLE_INVALID);
  return XR_SUCCESS;
}

XrResult SetTilePropertiesHint(XrSession session, const XrTilePropertiesHintMETA* hint) {
  MAY_FAIL(xrSetTilePropertiesHintMETA);
  REQUIRE(Now().sessions.count(session) == 1, XR_ERROR_HANDLE_INVALID);
  REQUIRE(hint->type == XR_TYPE_TILE_PROPERTIES_HINT_META, XR_ERROR_VALIDATION_FAILURE);
  if (hint->propertiesCount == 0 && Option("failClear")) return XR_ERROR_RUNTIME_FAILURE;
  if (hint->propertiesCount == 0 && Option("refuseClear")) return XR_ERROR_VALIDATION_FAILURE;
  std::string json;
  for (uint32_t index = 0; index < hint->propertiesCount; index++) {
    const XrTilePropertiesMETA& tile = hint->properties[index];
    REQUIRE(tile.type == XR_TYPE_TILE_PROPERTIES_META && tile.next == nullptr, XR_ERROR_VALIDATION_FAILURE);
    REQUIRE(tile.tileDimensions.width > 0 && tile.tileDimensions.height > 0 && tile.tileDimensions.depth > 0,
            XR_ERROR_VALIDATION_FAILURE);
    json += (index > 0 ? "," : "") + Log::Tile(tile.tileDimensions, tile.apronDimensions, tile.origin);
  }
  Now().sessions[session] = hint->propertiesCount > 0 ? hint->properties[0].tileDimensions : XrExtent3DiMETA{};
  Log("call", "xrSetTilePropertiesHintMETA")("tiles", "[" + json + "]")("session", Log::Of(session));
  return Option("sessionLossPending") ? XR_SESSION_LOSS_PENDING : XR_SUCCESS;
}

// Recommends 1234×1357, or the whole hinted tiles within that.
XrResult GetRecommendedResolution(XrSession session, const XrRecommendedLayerResolutionGetInfoMETA* info,
                                  XrRecommendedLayerResolutionMETA* out) {
  MAY_FAIL(xrGetRecommendedLayerResolutionMETA);
  REQUIRE(info->type == XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_GET_INFO_META &&
              out->type == XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_META,
          XR_ERROR_VALIDATION_FAILURE);
  REQUIRE(info->predictedDisplayTime > 0, XR_ERROR_TIME_INVALID);
  REQUIRE(info->layer->type == XR_TYPE_COMPOSITION_LAYER_PROJECTION && Now().spaces.count(info->layer->space) == 1,
          XR_ERROR_LAYER_INVALID);
  const auto* layer = reinterpret_cast<const XrCompositionLayerProjection*>(info->layer);
  Log("call", "xrGetRecommendedLayerResolutionMETA")("views", layer->viewCount)(
      "width", layer->views[0].subImage.imageRect.extent.width);
  const XrExtent3DiMETA tile = Now().sessions.at(session);
  const auto snap = [](int32_t length, int32_t step) {
    return step > 0 ? std::max(step, length / step * step) : length;
  };
  out->isValid = !Option("noRecommendation") && !Option("invalidWithSize");
  out->recommendedImageDimensions =
      Option("noRecommendation") ? XrExtent2Di{} : XrExtent2Di{snap(1234, tile.width), snap(1357, tile.height)};
  return XR_SUCCESS;
}

XrResult GetInstanceProcAddr(XrInstance /*instance*/, const char* name, PFN_xrVoidFunction* function) {
  struct Entry {
    PFN_xrVoidFunction function;
    std::string extension;
  };
#define ENTRY(name, body, extension)                                                          \
  {                                                                                           \
    #name, { reinterpret_cast<PFN_xrVoidFunction>(static_cast<PFN_##name>(body)), extension } \
  }
  const std::map<std::string, Entry> entries = {
      ENTRY(xrGetInstanceProcAddr, GetInstanceProcAddr, ""),
      ENTRY(xrInitializeLoaderKHR, InitializeLoader, ""),
      ENTRY(xrEnumerateInstanceExtensionProperties, EnumerateExtensions, ""),
      ENTRY(xrCreateInstance, CreateInstance, ""),
      ENTRY(xrDestroyInstance, DestroyInstance, ""),
      ENTRY(xrGetInstanceProperties, GetInstanceProperties, ""),
      ENTRY(xrGetSystem, GetSystem, ""),
      ENTRY(xrCreateSession, CreateSession, ""),
      ENTRY(xrDestroySession, DestroySession, ""),
      ENTRY(xrCreateReferenceSpace, CreateReferenceSpace, ""),
      ENTRY(xrDestroySpace, DestroySpace, ""),
      ENTRY(xrGetVulkanGraphicsRequirements2KHR, GetGraphicsRequirements, "XR_KHR_vulkan_enable2"),
      ENTRY(xrCreateVulkanInstanceKHR, CreateVulkanInstance, "XR_KHR_vulkan_enable2"),
      ENTRY(xrGetVulkanGraphicsDevice2KHR, GetGraphicsDevice, "XR_KHR_vulkan_enable2"),
      ENTRY(xrCreateVulkanDeviceKHR, CreateVulkanDevice, "XR_KHR_vulkan_enable2"),
      ENTRY(xrSetTilePropertiesHintMETA, SetTilePropertiesHint, "XR_META_tile_properties_hint"),
      ENTRY(xrGetRecommendedLayerResolutionMETA, GetRecommendedResolution, "XR_META_recommended_layer_resolution"),
  };
  const auto found = entries.find(name);
  const bool known = found != entries.end() && !Option(std::string("null=") + name);
  const bool enabled =
      known && (found->second.extension.empty() || Now().extensions.count(found->second.extension) != 0);
  *function = enabled ? found->second.function : nullptr;
  return enabled ? XR_SUCCESS : XR_ERROR_FUNCTION_UNSUPPORTED;
}

// XrNegotiateRuntimeRequest, for which Debian 12 has no header.
struct RuntimeRequest {
  uint32_t structType;
  uint32_t structVersion;
  size_t structSize;
  uint32_t runtimeInterfaceVersion;
  XrVersion runtimeApiVersion;
  PFN_xrGetInstanceProcAddr getInstanceProcAddr;
};

}  // namespace
}  // namespace standin

extern "C" {

__attribute__((visibility("default"))) XrResult xrNegotiateLoaderRuntimeInterface(const void* /*loader*/,
                                                                                  void* runtime) {
  auto* request = static_cast<standin::RuntimeRequest*>(runtime);
  request->runtimeInterfaceVersion = 1;
  request->runtimeApiVersion = XR_MAKE_VERSION(1, 0, 0);
  request->getInstanceProcAddr = standin::GetInstanceProcAddr;
  return XR_SUCCESS;
}

// Lets a test open this library as the loader, to see the Android calls that a desktop loader keeps to itself.
__attribute__((visibility("default"))) XrResult xrGetInstanceProcAddr(XrInstance instance, const char* name,
                                                                      PFN_xrVoidFunction* function) {
  return standin::GetInstanceProcAddr(instance, name, function);
}
}
