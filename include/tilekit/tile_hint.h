// Asks the Vulkan driver for the tiles of an app's main pass, and passes them to the OpenXR runtime.
//
// Enable VK_QCOM_tile_properties with its tileProperties feature, and XR_META_tile_properties_hint, each where it is
// offered. Where either is missing nothing is sent. It needs only C++17 and Khronos's headers, and links to no loader.
#ifndef TILEKIT_TILE_HINT_H_
#define TILEKIT_TILE_HINT_H_

#include <openxr/openxr.h>
#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

// Older OpenXR headers lack XR_META_tile_properties_hint.
#if !defined(XR_META_tile_properties_hint) && !defined(XR_TYPE_TILE_PROPERTIES_META)
#define XR_TYPE_TILE_PROPERTIES_META static_cast<XrStructureType>(1000609000)
#define XR_TYPE_TILE_PROPERTIES_HINT_META static_cast<XrStructureType>(1000609001)
struct XrExtent3DiMETA {
  int32_t width, height, depth;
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
typedef XrResult(XRAPI_PTR* PFN_xrSetTilePropertiesHintMETA)(XrSession, const XrTilePropertiesHintMETA*);
#endif

namespace tilekit {

// A hint lasts for one session, so make one of these for each. Call `update` before the first frame and after each
// change to the main pass, or simply in every frame: the runtime is called only when the tiles differ.
class TileHint {
 public:
  enum class Status {
    kSent,
    kUnchanged,
    // An extension is not enabled, or the driver has no tiles for this pass. An earlier hint stays in force.
    kSkipped,
    // The driver or the runtime gave an error. The next `update` tries again.
    kFailed,
  };

  TileHint(PFN_vkGetDeviceProcAddr getDeviceProcAddr, VkDevice device, PFN_xrGetInstanceProcAddr getInstanceProcAddr,
           XrInstance instance, XrSession session)
      : device_(device),
        session_(session),
        askFramebuffer_(reinterpret_cast<PFN_vkGetFramebufferTilePropertiesQCOM>(
            getDeviceProcAddr(device, "vkGetFramebufferTilePropertiesQCOM"))),
        askRendering_(reinterpret_cast<PFN_vkGetDynamicRenderingTilePropertiesQCOM>(
            getDeviceProcAddr(device, "vkGetDynamicRenderingTilePropertiesQCOM"))) {
    PFN_xrVoidFunction function = nullptr;
    if (XR_SUCCEEDED(getInstanceProcAddr(instance, "xrSetTilePropertiesHintMETA", &function)))
      setHint_ = reinterpret_cast<PFN_xrSetTilePropertiesHintMETA>(function);
  }

  // For a render pass.
  Status update(VkFramebuffer framebuffer) {
    if (askFramebuffer_ == nullptr || setHint_ == nullptr) return Status::kSkipped;
    std::vector<VkTilePropertiesQCOM> tiles;
    VkResult result = VK_INCOMPLETE;
    for (int tries = 0; result == VK_INCOMPLETE && tries < kMostTries; tries++) {
      uint32_t count = 0;
      if (askFramebuffer_(device_, framebuffer, &count, nullptr) < 0) return Status::kFailed;
      if (count == 0) return Status::kSkipped;
      tiles.assign(count, kBlank);
      result = askFramebuffer_(device_, framebuffer, &count, tiles.data());
      tiles.resize(std::min<size_t>(count, tiles.size()));
    }
    return result == VK_SUCCESS ? send(tiles) : Status::kFailed;
  }

  // For dynamic rendering, where the tiles can also change with the render area.
  Status update(const VkRenderingInfo& rendering) {
    if (askRendering_ == nullptr || setHint_ == nullptr) return Status::kSkipped;
    VkTilePropertiesQCOM tile = kBlank;
    return askRendering_(device_, &rendering, &tile) == VK_SUCCESS ? send({tile}) : Status::kFailed;
  }

 private:
  static constexpr int kMostTries = 4;
  static constexpr VkTilePropertiesQCOM kBlank{VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM, nullptr, {}, {}, {}};

  static bool isSame(const VkTilePropertiesQCOM& a, const VkTilePropertiesQCOM& b) {
    const auto fields = [](const VkTilePropertiesQCOM& tile) {
      return std::tie(tile.tileSize.width, tile.tileSize.height, tile.tileSize.depth, tile.apronSize.width,
                      tile.apronSize.height, tile.origin.x, tile.origin.y);
    };
    return fields(a) == fields(b);
  }

  Status send(const std::vector<VkTilePropertiesQCOM>& tiles) {
    const auto toInt = [](uint32_t value) { return static_cast<int32_t>(value); };
    std::vector<XrTilePropertiesMETA> properties;
    for (const auto& [type, next, size, apron, origin] : tiles) {
      // Meta's runtime refuses an empty tile.
      if (size.width == 0 || size.height == 0 || size.depth == 0) return Status::kSkipped;
      properties.push_back({XR_TYPE_TILE_PROPERTIES_META,
                            nullptr,
                            {toInt(size.width), toInt(size.height), toInt(size.depth)},
                            {toInt(apron.width), toInt(apron.height)},
                            {origin.x, origin.y}});
    }
    if (properties.empty()) return Status::kSkipped;
    if (std::equal(tiles.begin(), tiles.end(), sent_.begin(), sent_.end(), isSame)) return Status::kUnchanged;
    const XrTilePropertiesHintMETA hint{XR_TYPE_TILE_PROPERTIES_HINT_META, nullptr,
                                        static_cast<uint32_t>(properties.size()), properties.data()};
    if (XR_FAILED(setHint_(session_, &hint))) return Status::kFailed;
    sent_ = tiles;
    return Status::kSent;
  }

  VkDevice device_;
  XrSession session_;
  PFN_vkGetFramebufferTilePropertiesQCOM askFramebuffer_;
  PFN_vkGetDynamicRenderingTilePropertiesQCOM askRendering_;
  PFN_xrSetTilePropertiesHintMETA setHint_ = nullptr;
  std::vector<VkTilePropertiesQCOM> sent_;
};

}  // namespace tilekit

#endif  // TILEKIT_TILE_HINT_H_
