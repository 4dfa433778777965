#include "vulkan/qcom_tile_memory_heap.h"

#include <cstring>

#include "modules.h"
#include "vulkan/bound_device.h"

namespace tilekit::vulkan {

const void* ChainReserve(VkTileMemorySizeInfoQCOM& storage, const js::In& reserve, const void* next) {
  if (!reserve.present()) return next;
  storage = Make<VkTileMemorySizeInfoQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, next);
  storage.size = reserve.u64();
  return &storage;
}

const VkTileMemoryBindInfoQCOM* BindInfo(VkTileMemoryBindInfoQCOM& storage, VkDeviceMemory memory) {
  storage = Make<VkTileMemoryBindInfoQCOM>(VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM);
  storage.memory = memory;
  return memory == VK_NULL_HANDLE ? nullptr : &storage;
}

namespace {

struct BindArguments {
  VkCommandBuffer commands;
  VkDeviceMemory memory;
};

napi_value CmdBindTileMemory(napi_env env, napi_callback_info info) {
  const BoundDevice& bound = BoundDevice::Of(env, info);
  if (const Device* device = bound.device()) {
    BindArguments arguments{};
    std::memcpy(&arguments, bound.shared(), sizeof arguments);
    VkTileMemoryBindInfoQCOM storage;
    device->functions.vkCmdBindTileMemoryQCOM(arguments.commands, BindInfo(storage, arguments.memory));
  }
  return nullptr;
}

js::Out BindCmdBindTileMemory(const js::Call& call) {
  VK_FN(*call[0].object<Device>(), vkCmdBindTileMemoryQCOM);
  return call.bareFunction(CmdBindTileMemory, std::make_unique<BoundDevice>(call, sizeof(BindArguments)));
}

}  // namespace

void ExportTileMemoryHeap(js::Exports& exports) { exports.add("vkCmdBindTileMemoryQCOM", BindCmdBindTileMemory); }

}  // namespace tilekit::vulkan
