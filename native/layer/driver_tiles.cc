// Asks a driver that has VK_QCOM_tile_properties for the tiles of each pass that the program begins, and tells tilekit.
#include <algorithm>
#include <utility>

#include "layer/state.h"

namespace tilekit::layer {
namespace {

using Tiles = std::vector<VkTilePropertiesQCOM>;

// There is at most one entry for each subpass.
constexpr uint32_t kMostTiles = 64;

template <typename T>
T As(Word word) {
  return reinterpret_cast<T>(word);
}

Tiles Blank(uint32_t count) { return Tiles(count, Make<VkTilePropertiesQCOM>(VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM)); }

VkTileMemorySizeInfoQCOM SizeInfo(VkDeviceSize reserve, const void* next) {
  return {VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM, next, reserve};
}

Tiles OfFramebuffer(const Device& device, VkFramebuffer framebuffer) {
  uint32_t count = 0;
  if (device.GetFramebufferTilePropertiesQCOM(device.handle, framebuffer, &count, nullptr) < 0 || count == 0) return {};
  Tiles tiles = Blank(count = std::min(count, kMostTiles));
  if (device.GetFramebufferTilePropertiesQCOM(device.handle, framebuffer, &count, tiles.data()) < 0) return {};
  tiles.resize(std::min(count, Count(tiles)));
  return tiles;
}

template <typename Info, typename Create>
VkRenderPass WithReserve(const Device& device, Create create, const void* given, VkDeviceSize reserve) {
  Edited info(*static_cast<const Info*>(given));
  info.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
  const VkTileMemorySizeInfoQCOM size = SizeInfo(reserve, info.head.pNext);
  info.head.pNext = &size;
  VkRenderPass made = VK_NULL_HANDLE;
  return create(device.handle, &info.head, nullptr, &made) == VK_SUCCESS ? made : VK_NULL_HANDLE;
}

// A render pass states its reserve when it is made, so another reserve takes twins of it and of the framebuffer.
Tiles OfTwin(const Device& device, const PassObject& object, VkDeviceSize reserve) {
  if (object.framebuffer == nullptr) return {};
  const void* given = object.renderPass->Head();
  auto info = *static_cast<const VkFramebufferCreateInfo*>(object.framebuffer->Head());
  info.renderPass = TypeOf(given) == VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO
                        ? WithReserve<VkRenderPassCreateInfo>(device, device.CreateRenderPass, given, reserve)
                        : WithReserve<VkRenderPassCreateInfo2>(device, device.CreateRenderPass2, given, reserve);
  if (info.renderPass == VK_NULL_HANDLE) return {};
  Tiles tiles;
  VkFramebuffer twin = VK_NULL_HANDLE;
  if (device.CreateFramebuffer(device.handle, &info, nullptr, &twin) == VK_SUCCESS) {
    tiles = OfFramebuffer(device, twin);
    device.DestroyFramebuffer(device.handle, twin, nullptr);
  }
  device.DestroyRenderPass(device.handle, info.renderPass, nullptr);
  return tiles;
}

Tiles OfRendering(const Device& device, const VkRenderingInfo& given, VkDeviceSize reserve) {
  Edited info(given);
  info.Remove(VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
  const VkTileMemorySizeInfoQCOM size = SizeInfo(reserve, info.head.pNext);
  if (reserve > 0) info.head.pNext = &size;
  Tiles tiles = Blank(1);
  return device.GetDynamicRenderingTilePropertiesQCOM(device.handle, &info.head, tiles.data()) < 0 ? Tiles() : tiles;
}

// `ask` takes the reserve.
template <typename AskDriver>
void TellOfTiles(Device& device, Word commands, KindKey kind, AskDriver ask) {
  const VkDeviceSize reserve = device.reserves.Of(commands);
  AddTo(kind, reserve);
  const Tiles tiles = device.driverTiles.Get(kind, [&] { return ask(reserve); });
  if (tiles.empty()) return;
  Tell(Describe("tilekitCmdTiles"), device.serial, Arguments(commands, reserve, Count(tiles), tiles.data()).words);
}

void CmdBeginRenderPass(Device& device, const Word* arguments) {
  if (!device.asksDriver) return;
  const VkFramebuffer framebuffer = As<const VkRenderPassBeginInfo*>(arguments[1])->framebuffer;
  const PassObject object = device.kinds.OfFramebuffer(framebuffer);
  TellOfTiles(device, arguments[0], object.kind, [&](VkDeviceSize reserve) {
    const bool same = !device.HasDriversHeap() || object.reserve == reserve;
    return same ? OfFramebuffer(device, framebuffer) : OfTwin(device, object, reserve);
  });
}

void CmdBeginRendering(Device& device, const Word* arguments) {
  if (!device.asksDriver || device.GetDynamicRenderingTilePropertiesQCOM == nullptr) return;
  const auto& info = *As<const VkRenderingInfo*>(arguments[1]);
  TellOfTiles(device, arguments[0], device.kinds.OfRendering(info),
              [&](VkDeviceSize reserve) { return OfRendering(device, info, reserve); });
}

void AllocateMemory(Device& device, const Word* arguments) {
  const auto& info = *As<const VkMemoryAllocateInfo*>(arguments[1]);
  const VkPhysicalDeviceMemoryProperties& memory = device.offer.memory;
  if (!device.HasDriversHeap() || info.memoryTypeIndex >= memory.memoryTypeCount) return;
  if ((memory.memoryHeaps[memory.memoryTypes[info.memoryTypeIndex].heapIndex].flags & kTileHeapFlag) != 0)
    device.tileAllocations.Set(*As<const Word*>(arguments[3]), info.allocationSize);
}

void FreeMemory(Device& device, const Word* arguments) { device.tileAllocations.Set(arguments[1], 0); }

void CmdBindTileMemoryQCOM(Device& device, const Word* arguments) {
  const auto* info = As<const VkTileMemoryBindInfoQCOM*>(arguments[1]);
  device.reserves.Set(arguments[0], info != nullptr ? device.tileAllocations.Of(Arguments::ToWord(info->memory)) : 0);
}

// A command buffer begins with nothing bound, even one that was reset before its end.
void BeginCommandBuffer(Device& device, const Word* arguments) { device.reserves.Set(arguments[0], 0); }
constexpr Observer EndCommandBuffer = BeginCommandBuffer;

void CreateImageView(Device& device, const Word* arguments) {
  device.kinds.AddView(*As<const Word*>(arguments[3]), *As<const VkImageViewCreateInfo*>(arguments[1]));
}

void CreateRenderPass(Device& device, const Word* arguments) {
  device.kinds.AddRenderPass(*As<const Word*>(arguments[3]), As<const void*>(arguments[1]),
                             device.asksDriver && device.HasDriversHeap());
}

void CreateFramebuffer(Device& device, const Word* arguments) {
  device.kinds.AddFramebuffer(*As<const Word*>(arguments[3]), *As<const VkFramebufferCreateInfo*>(arguments[1]));
}

template <PassKinds::Table Table>
void Destroy(Device& device, const Word* arguments) {
  device.kinds.Remove(Table, arguments[1]);
}

}  // namespace

Observer ObserverOf(std::string_view name) {
  const std::pair<std::string_view, Observer> all[] = {
      {"vkAllocateMemory", AllocateMemory},
      {"vkFreeMemory", FreeMemory},
      {"vkCreateImageView", CreateImageView},
      {"vkCreateRenderPass", CreateRenderPass},
      {"vkCreateRenderPass2", CreateRenderPass},
      {"vkCreateFramebuffer", CreateFramebuffer},
      {"vkDestroyImage", Destroy<PassKinds::kImages>},
      {"vkDestroyImageView", Destroy<PassKinds::kViews>},
      {"vkDestroyRenderPass", Destroy<PassKinds::kRenderPasses>},
      {"vkDestroyFramebuffer", Destroy<PassKinds::kFramebuffers>},
      {"vkBeginCommandBuffer", BeginCommandBuffer},
      {"vkEndCommandBuffer", EndCommandBuffer},
      {"vkCmdBindTileMemoryQCOM", CmdBindTileMemoryQCOM},
      {"vkCmdBeginRenderPass", CmdBeginRenderPass},
      {"vkCmdBeginRenderPass2", CmdBeginRenderPass},
      {"vkCmdBeginRendering", CmdBeginRendering},
  };
  for (const auto& [known, observer] : all)
    if (name == known) return observer;
  return nullptr;
}

bool DriverGivesTiles(VkPhysicalDevice physicalDevice) {
  const Instance& instance = InstanceOf(physicalDevice);
  const Offer offer = OfferOf(physicalDevice);
  if (!offer.driverHasTiles || offer.tiles || instance.GetPhysicalDeviceFeatures2 == nullptr) return false;
  auto tiles =
      Make<VkPhysicalDeviceTilePropertiesFeaturesQCOM>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM);
  auto features = Make<VkPhysicalDeviceFeatures2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &tiles);
  instance.GetPhysicalDeviceFeatures2(physicalDevice, &features);
  return tiles.tileProperties != VK_FALSE;
}

void TellOfDriver(VkPhysicalDevice physicalDevice, const Device& device) {
  const auto get = device.instance->GetPhysicalDeviceProperties2;
  auto properties = Make<VkPhysicalDeviceProperties2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2);
  get(physicalDevice, &properties);
  VkDeviceSize heapSize = 0;
  for (uint32_t index = 0; !device.offer.heap && index < device.offer.memory.memoryHeapCount; index++) {
    const VkMemoryHeap& heap = device.offer.memory.memoryHeaps[index];
    if ((heap.flags & kTileHeapFlag) != 0) heapSize = std::max(heapSize, heap.size);
  }
  auto heap = Make<VkPhysicalDeviceTileMemoryHeapPropertiesQCOM>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM);
  auto driver = Make<VkPhysicalDeviceDriverProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
  if (heapSize > 0) properties.pNext = &heap;
  if (properties.properties.apiVersion >= VK_API_VERSION_1_2) driver.pNext = std::exchange(properties.pNext, &driver);
  get(physicalDevice, &properties);
  const char* name = properties.properties.deviceName;
  Tell(Describe("tilekitDriver"), device.serial,
       Arguments(name, driver.driverID, heapSize, heap.queueSubmitBoundary, heap.tileBufferTransfers).words);
}

}  // namespace tilekit::layer
