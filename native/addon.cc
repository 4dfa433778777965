#include "modules.h"

namespace tilekit {
namespace {

// Lets go of an object now, without waiting for the collector. It is destroyed once its children are.
void Release(const js::Call& call) { call[0].holder().object.reset(); }

Napi::Object Init(Napi::Env /*env*/, Napi::Object object) {
  js::Exports exports(object);
  exports.add("release", Release);
  for (auto* add :
       {ExportLibrary, vulkan::ExportInstance, vulkan::ExportPhysicalDevice, vulkan::ExportDevice,
        vulkan::ExportResources, vulkan::ExportRenderPass, vulkan::ExportPipeline, vulkan::ExportDescriptors,
        vulkan::ExportCommands, vulkan::ExportTransfers, vulkan::ExportQueue, vulkan::ExportTileProperties,
        vulkan::ExportTileMemoryHeap, openxr::ExportInstance, openxr::ExportSession, openxr::ExportVulkanEnable2,
        openxr::ExportTilePropertiesHint, openxr::ExportRecommendedLayerResolution}) {
    add(exports);
  }
  return object;
}

}  // namespace

NODE_API_MODULE(tilekit, Init)

}  // namespace tilekit
