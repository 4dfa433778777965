// The least that a Node-API binding of the two calls can do: no checks, and no result but a number.
#include <dlfcn.h>
#include <node_api.h>

#include <array>

#include "vulkan/declarations.h"

namespace {

PFN_vkCmdBindTileMemoryQCOM bindTileMemory;
PFN_vkGetFramebufferTilePropertiesQCOM getTileProperties;

std::array<void*, 2> Handles(napi_env env, napi_callback_info info) {
  std::array<napi_value, 2> values{};
  size_t count = values.size();
  napi_get_cb_info(env, info, &count, values.data(), nullptr, nullptr);
  std::array<uint64_t, 2> handles{};
  bool lossless = false;
  napi_get_value_bigint_uint64(env, values[0], handles.data(), &lossless);
  napi_get_value_bigint_uint64(env, values[1], &handles[1], &lossless);
  return {reinterpret_cast<void*>(handles[0]), reinterpret_cast<void*>(handles[1])};
}

napi_value Bind(napi_env env, napi_callback_info info) {
  const auto [commands, memory] = Handles(env, info);
  const VkTileMemoryBindInfoQCOM bind{VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM, nullptr,
                                      static_cast<VkDeviceMemory>(memory)};
  bindTileMemory(static_cast<VkCommandBuffer>(commands), &bind);
  return nullptr;
}

napi_value Query(napi_env env, napi_callback_info info) {
  const auto [device, framebuffer] = Handles(env, info);
  auto tile = tilekit::vulkan::Make<VkTilePropertiesQCOM>(VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM);
  uint32_t count = 0;
  getTileProperties(static_cast<VkDevice>(device), static_cast<VkFramebuffer>(framebuffer), &count, nullptr);
  getTileProperties(static_cast<VkDevice>(device), static_cast<VkFramebuffer>(framebuffer), &count, &tile);
  napi_value width = nullptr;
  napi_create_uint32(env, tile.tileSize.width, &width);
  return width;
}

}  // namespace

// The null driver lies beside this file, where its run path points.
NAPI_MODULE_INIT() {
  void* driver = dlopen("libnull_driver.so", RTLD_NOW);
  if (driver == nullptr) {
    napi_throw_error(env, nullptr, dlerror());
    return nullptr;
  }
  bindTileMemory = reinterpret_cast<decltype(bindTileMemory)>(dlsym(driver, "vkCmdBindTileMemoryQCOM"));
  getTileProperties =
      reinterpret_cast<decltype(getTileProperties)>(dlsym(driver, "vkGetFramebufferTilePropertiesQCOM"));
  const std::array<napi_property_descriptor, 2> functions{{
      {"bind", nullptr, Bind, nullptr, nullptr, nullptr, napi_default, nullptr},
      {"query", nullptr, Query, nullptr, nullptr, nullptr, napi_default, nullptr},
  }};
  napi_define_properties(env, exports, functions.size(), functions.data());
  return exports;
}
