// The system's OpenXR headers, and what older versions of them lack. Values are from the OpenXR 1.1 specification.
#pragma once

#include "vulkan/declarations.h"

#define XR_NO_PROTOTYPES
#define XR_USE_GRAPHICS_API_VULKAN
#include <openxr/openxr.h>
#include <openxr/openxr_platform.h>

#define TILEKIT_XR_TYPE(value) static_cast<XrStructureType>(value)

#ifndef XR_META_tile_properties_hint
#define XR_TYPE_TILE_PROPERTIES_META TILEKIT_XR_TYPE(1000609000)
#define XR_TYPE_TILE_PROPERTIES_HINT_META TILEKIT_XR_TYPE(1000609001)

struct XrExtent3DiMETA {
  int32_t width;
  int32_t height;
  int32_t depth;
};

struct XrTilePropertiesMETA {
  XrStructureType type;
  void* next;
  XrExtent3DiMETA tileDimensions;
  XrExtent2Di apronDimensions;
  XrOffset2Di origin;
};

struct XrTilePropertiesHintMETA {
  XrStructureType type;
  const void* next;
  uint32_t propertiesCount;
  const XrTilePropertiesMETA* properties;
};

using PFN_xrSetTilePropertiesHintMETA = XrResult(XRAPI_PTR*)(XrSession, const XrTilePropertiesHintMETA*);
#endif

#ifndef XR_META_recommended_layer_resolution
#define XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_META TILEKIT_XR_TYPE(1000254000)
#define XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_GET_INFO_META TILEKIT_XR_TYPE(1000254001)

struct XrRecommendedLayerResolutionMETA {
  XrStructureType type;
  void* next;
  XrExtent2Di recommendedImageDimensions;
  XrBool32 isValid;
};

struct XrRecommendedLayerResolutionGetInfoMETA {
  XrStructureType type;
  const void* next;
  const XrCompositionLayerBaseHeader* layer;
  XrTime predictedDisplayTime;
};

using PFN_xrGetRecommendedLayerResolutionMETA = XrResult(XRAPI_PTR*)(XrSession,
                                                                     const XrRecommendedLayerResolutionGetInfoMETA*,
                                                                     XrRecommendedLayerResolutionMETA*);
#endif

// The header shows these two under XR_USE_PLATFORM_ANDROID alone, which needs jni.h. They hold only pointers, so
// declaring them here lets every platform compile and test the code that fills them.
#ifndef XR_KHR_loader_init_android
struct XrLoaderInitInfoAndroidKHR {
  XrStructureType type;
  const void* next;
  void* applicationVM;
  void* applicationContext;
};
#endif

#ifndef XR_KHR_android_create_instance
struct XrInstanceCreateInfoAndroidKHR {
  XrStructureType type;
  const void* next;
  void* applicationVM;
  void* applicationActivity;
};
#endif

static_assert(XR_TYPE_TILE_PROPERTIES_META == 1000609000 && XR_TYPE_TILE_PROPERTIES_HINT_META == 1000609001);
static_assert(XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_META == 1000254000);
static_assert(XR_TYPE_RECOMMENDED_LAYER_RESOLUTION_GET_INFO_META == 1000254001);

static_assert(sizeof(XrTilePropertiesMETA) == 48 && offsetof(XrTilePropertiesMETA, tileDimensions) == 16 &&
              offsetof(XrTilePropertiesMETA, apronDimensions) == 28 && offsetof(XrTilePropertiesMETA, origin) == 36);
static_assert(sizeof(XrTilePropertiesHintMETA) == 32 && offsetof(XrTilePropertiesHintMETA, properties) == 24);
static_assert(sizeof(XrRecommendedLayerResolutionMETA) == 32 &&
              offsetof(XrRecommendedLayerResolutionMETA, isValid) == 24);
static_assert(sizeof(XrRecommendedLayerResolutionGetInfoMETA) == 32 &&
              offsetof(XrRecommendedLayerResolutionGetInfoMETA, predictedDisplayTime) == 24);
static_assert(sizeof(XrLoaderInitInfoAndroidKHR) == 32 && sizeof(XrInstanceCreateInfoAndroidKHR) == 32);

namespace tilekit::openxr {

// A zeroed structure of the given type.
template <typename T>
T Make(XrStructureType type, const void* next = nullptr) {
  T value{};
  value.type = type;
  value.next = const_cast<void*>(next);
  return value;
}

}  // namespace tilekit::openxr
