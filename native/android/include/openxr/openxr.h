// The NDK has no headers for OpenXR, so a build with it alone takes these: what the addon uses, with the layouts and
// values of the OpenXR 1.0 specification, for 64-bit targets. A test holds them to Khronos's.
#pragma once

#include <cstdint>

#define XRAPI_PTR
#define XR_NULL_HANDLE nullptr
#define XR_SUCCEEDED(result) ((result) >= 0)
#define XR_MAKE_VERSION(major, minor, patch) (XrVersion{major} << 48 | XrVersion{minor} << 32 | (patch))
#define XR_VERSION_MAJOR(version) static_cast<uint16_t>((version) >> 48)
#define XR_VERSION_MINOR(version) static_cast<uint16_t>((version) >> 32)

using XrBool32 = uint32_t;
using XrFlags64 = uint64_t;
using XrSystemId = uint64_t;
using XrTime = int64_t;
using XrVersion = uint64_t;

using XrInstance = struct XrInstance_T*;
using XrSession = struct XrSession_T*;
using XrSpace = struct XrSpace_T*;
using XrSwapchain = struct XrSwapchain_T*;

constexpr XrBool32 XR_FALSE = 0;
constexpr XrSystemId XR_NULL_SYSTEM_ID = 0;
constexpr int XR_MAX_APPLICATION_NAME_SIZE = 128;

enum XrResult : int32_t { XR_SUCCESS = 0 };
enum XrFormFactor : int32_t { XR_FORM_FACTOR_HEAD_MOUNTED_DISPLAY = 1 };
enum XrReferenceSpaceType : int32_t { XR_REFERENCE_SPACE_TYPE_VIEW = 1 };

enum XrStructureType : int32_t {
  XR_TYPE_EXTENSION_PROPERTIES = 2,
  XR_TYPE_INSTANCE_CREATE_INFO = 3,
  XR_TYPE_SYSTEM_GET_INFO = 4,
  XR_TYPE_SESSION_CREATE_INFO = 8,
  XR_TYPE_INSTANCE_PROPERTIES = 32,
  XR_TYPE_COMPOSITION_LAYER_PROJECTION = 35,
  XR_TYPE_REFERENCE_SPACE_CREATE_INFO = 37,
  XR_TYPE_COMPOSITION_LAYER_PROJECTION_VIEW = 48,
  XR_TYPE_INSTANCE_CREATE_INFO_ANDROID_KHR = 1000008000,
  XR_TYPE_GRAPHICS_BINDING_VULKAN2_KHR = 1000025000,
  XR_TYPE_GRAPHICS_REQUIREMENTS_VULKAN2_KHR = 1000025002,
  XR_TYPE_LOADER_INIT_INFO_ANDROID_KHR = 1000089000,
  XR_TYPE_VULKAN_INSTANCE_CREATE_INFO_KHR = 1000090000,
  XR_TYPE_VULKAN_DEVICE_CREATE_INFO_KHR = 1000090001,
  XR_TYPE_VULKAN_GRAPHICS_DEVICE_GET_INFO_KHR = 1000090003,
};

struct XrCompositionLayerBaseHeader;
struct XrLoaderInitInfoBaseHeaderKHR;

struct XrOffset2Di {
  int32_t x, y;
};

struct XrExtent2Di {
  int32_t width, height;
};

struct XrRect2Di {
  XrOffset2Di offset;
  XrExtent2Di extent;
};

struct XrQuaternionf {
  float x, y, z, w;
};

struct XrVector3f {
  float x, y, z;
};

struct XrPosef {
  XrQuaternionf orientation;
  XrVector3f position;
};

struct XrFovf {
  float angleLeft, angleRight, angleUp, angleDown;
};

struct XrExtensionProperties {
  XrStructureType type;
  void* next;
  char extensionName[128];
  uint32_t extensionVersion;
};

struct XrApplicationInfo {
  char applicationName[XR_MAX_APPLICATION_NAME_SIZE];
  uint32_t applicationVersion;
  char engineName[128];
  uint32_t engineVersion;
  XrVersion apiVersion;
};

struct XrInstanceCreateInfo {
  XrStructureType type;
  const void* next;
  XrFlags64 createFlags;
  XrApplicationInfo applicationInfo;
  uint32_t enabledApiLayerCount;
  const char* const* enabledApiLayerNames;
  uint32_t enabledExtensionCount;
  const char* const* enabledExtensionNames;
};

struct XrInstanceProperties {
  XrStructureType type;
  void* next;
  XrVersion runtimeVersion;
  char runtimeName[128];
};

struct XrSystemGetInfo {
  XrStructureType type;
  const void* next;
  XrFormFactor formFactor;
};

struct XrSessionCreateInfo {
  XrStructureType type;
  const void* next;
  XrFlags64 createFlags;
  XrSystemId systemId;
};

struct XrReferenceSpaceCreateInfo {
  XrStructureType type;
  const void* next;
  XrReferenceSpaceType referenceSpaceType;
  XrPosef poseInReferenceSpace;
};

struct XrSwapchainSubImage {
  XrSwapchain swapchain;
  XrRect2Di imageRect;
  uint32_t imageArrayIndex;
};

struct XrCompositionLayerProjectionView {
  XrStructureType type;
  const void* next;
  XrPosef pose;
  XrFovf fov;
  XrSwapchainSubImage subImage;
};

struct XrCompositionLayerProjection {
  XrStructureType type;
  const void* next;
  XrFlags64 layerFlags;
  XrSpace space;
  uint32_t viewCount;
  const XrCompositionLayerProjectionView* views;
};

using PFN_xrVoidFunction = void (*)();
using PFN_xrGetInstanceProcAddr = XrResult (*)(XrInstance, const char*, PFN_xrVoidFunction*);
using PFN_xrInitializeLoaderKHR = XrResult (*)(const XrLoaderInitInfoBaseHeaderKHR*);
using PFN_xrEnumerateInstanceExtensionProperties = XrResult (*)(const char*, uint32_t, uint32_t*,
                                                                XrExtensionProperties*);
using PFN_xrCreateInstance = XrResult (*)(const XrInstanceCreateInfo*, XrInstance*);
using PFN_xrDestroyInstance = XrResult (*)(XrInstance);
using PFN_xrGetInstanceProperties = XrResult (*)(XrInstance, XrInstanceProperties*);
using PFN_xrGetSystem = XrResult (*)(XrInstance, const XrSystemGetInfo*, XrSystemId*);
using PFN_xrCreateSession = XrResult (*)(XrInstance, const XrSessionCreateInfo*, XrSession*);
using PFN_xrDestroySession = XrResult (*)(XrSession);
using PFN_xrCreateReferenceSpace = XrResult (*)(XrSession, const XrReferenceSpaceCreateInfo*, XrSpace*);
using PFN_xrDestroySpace = XrResult (*)(XrSpace);
