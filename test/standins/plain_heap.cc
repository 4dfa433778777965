// A layer that gives lavapipe a tile heap which any program can run over, since it sets no traps. It refuses only an
// allocation past the heap, and leaves the other rules to Khronos's validation.
// Images that share a range share their bytes, and each submit leaves junk in them. It serves one device at a time.
#include <cstring>
#include <map>
#include <mutex>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "vulkan/declarations.h"

// After the declarations, which choose how the Vulkan header is read.
#include <vulkan/vk_layer.h>

namespace {

constexpr std::string_view kExtension = "VK_QCOM_tile_memory_heap";
constexpr uint32_t kTileUsage = 0x08000000;
constexpr uint32_t kTileHeapFlag = 0x8;
// Lavapipe has one type and one heap.
constexpr uint32_t kTileType = 1;
constexpr VkDeviceSize kHeapSize = 4 << 20;
constexpr VkDeviceSize kAlignment = 8192;

PFN_vkGetInstanceProcAddr nextOfInstance;
PFN_vkGetDeviceProcAddr nextOfDevice;
// Looked up while the instance is made. Later the loader would give the top of its chain.
std::map<std::string_view, PFN_vkVoidFunction> ofInstance;
VkDevice device;
std::mutex mutex;
std::set<VkImage> tileImages;
VkDeviceMemory heap;
VkDeviceSize heapBytes;

#define OF_INSTANCE(name) reinterpret_cast<PFN_##name>(ofInstance.at(#name))
#define OF_DEVICE(name) reinterpret_cast<PFN_##name>(nextOfDevice(device, #name))

template <typename T, typename Wanted>
T* Find(const void* chain, Wanted wanted) {
  auto* link = static_cast<T*>(const_cast<void*>(chain));
  while (link != nullptr && !wanted(*link)) link = static_cast<T*>(const_cast<void*>(link->pNext));
  return link;
}

template <typename T>
T* OfType(const void* chain, VkStructureType type) {
  return Find<T>(chain, [&](const T& link) { return link.sType == type; });
}

template <typename T>
auto* TakeLink(const void* chain, VkStructureType type) {
  T* info = Find<T>(chain, [&](const T& link) { return link.sType == type && link.function == VK_LAYER_LINK_INFO; });
  return std::exchange(info->u.pLayerInfo, info->u.pLayerInfo->pNext);
}

VkResult CreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator, VkInstance* made) {
  nextOfInstance = TakeLink<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
                       ->pfnNextGetInstanceProcAddr;
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(nextOfInstance(nullptr, "vkCreateInstance"))(info, allocator, made);
  if (result != VK_SUCCESS) return result;
  for (const char* name : {"vkCreateDevice", "vkEnumerateDeviceExtensionProperties", "vkGetPhysicalDeviceFeatures2",
                           "vkGetPhysicalDeviceMemoryProperties"})
    ofInstance[name] = nextOfInstance(*made, name);
  return result;
}

VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char* /*layer*/, uint32_t* count,
                                            VkExtensionProperties* out) {
  uint32_t own = out != nullptr ? *count - 1 : 0;
  const VkResult result = OF_INSTANCE(vkEnumerateDeviceExtensionProperties)(physical, nullptr, &own, out);
  if (out != nullptr) out[own] = {"VK_QCOM_tile_memory_heap", 1};
  *count = own + 1;
  return result;
}

void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2* features) {
  OF_INSTANCE(vkGetPhysicalDeviceFeatures2)(physical, features);
  if (auto* own = OfType<VkPhysicalDeviceTileMemoryHeapFeaturesQCOM>(
          features, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM))
    own->tileMemoryHeap = VK_TRUE;
}

void GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* memory) {
  OF_INSTANCE(vkGetPhysicalDeviceMemoryProperties)(physical, memory);
  memory->memoryTypes[memory->memoryTypeCount++] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, memory->memoryHeapCount};
  memory->memoryHeaps[memory->memoryHeapCount++] = {kHeapSize, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT | kTileHeapFlag};
}

void GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties2* properties) {
  GetPhysicalDeviceMemoryProperties(physical, &properties->memoryProperties);
}

VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* given,
                      const VkAllocationCallbacks* allocator, VkDevice* made) {
  nextOfDevice = TakeLink<VkLayerDeviceCreateInfo>(given->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
                     ->pfnNextGetDeviceProcAddr;
  std::vector<const char*> names;
  for (uint32_t index = 0; index < given->enabledExtensionCount; index++)
    if (given->ppEnabledExtensionNames[index] != kExtension) names.push_back(given->ppEnabledExtensionNames[index]);
  VkDeviceCreateInfo info = *given;
  info.enabledExtensionCount = tilekit::vulkan::Count(names);
  info.ppEnabledExtensionNames = names.data();
  const VkResult result = OF_INSTANCE(vkCreateDevice)(physical, &info, allocator, made);
  device = *made;
  heap = VK_NULL_HANDLE;
  return result;
}

VkResult CreateImage(VkDevice /*handle*/, const VkImageCreateInfo* info, const VkAllocationCallbacks* allocator,
                     VkImage* made) {
  const VkResult result = OF_DEVICE(vkCreateImage)(device, info, allocator, made);
  const std::lock_guard lock(mutex);
  tileImages.erase(*made);
  if ((info->usage & kTileUsage) != 0) tileImages.insert(*made);
  return result;
}

void GetImageMemoryRequirements(VkDevice /*handle*/, VkImage image, VkMemoryRequirements* out) {
  OF_DEVICE(vkGetImageMemoryRequirements)(device, image, out);
  const std::lock_guard lock(mutex);
  out->memoryTypeBits |= tileImages.count(image) << kTileType;
}

void GetImageMemoryRequirements2(VkDevice /*handle*/, const VkImageMemoryRequirementsInfo2* info,
                                 VkMemoryRequirements2* out) {
  GetImageMemoryRequirements(device, info->image, &out->memoryRequirements);
  if (auto* tile = OfType<VkTileMemoryRequirementsQCOM>(out, VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM)) {
    tile->size = (out->memoryRequirements.size + kAlignment - 1) / kAlignment * kAlignment;
    tile->alignment = kAlignment;
  }
}

VkResult AllocateMemory(VkDevice /*handle*/, const VkMemoryAllocateInfo* given, const VkAllocationCallbacks* allocator,
                        VkDeviceMemory* made) {
  if (given->memoryTypeIndex == kTileType && given->allocationSize > kHeapSize) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
  VkMemoryAllocateInfo info = *given;
  info.memoryTypeIndex = 0;
  const VkResult result = OF_DEVICE(vkAllocateMemory)(device, &info, allocator, made);
  if (given->memoryTypeIndex != kTileType) return result;
  heap = *made;
  heapBytes = info.allocationSize;
  return result;
}

void CmdBindTileMemoryQCOM(VkCommandBuffer /*commands*/, const VkTileMemoryBindInfoQCOM* /*info*/) {}

VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* batches, VkFence fence) {
  const VkResult result = OF_DEVICE(vkQueueSubmit)(queue, count, batches, fence);
  void* bytes = nullptr;
  if (heap == VK_NULL_HANDLE || OF_DEVICE(vkQueueWaitIdle)(queue) != VK_SUCCESS ||
      OF_DEVICE(vkMapMemory)(device, heap, 0, heapBytes, 0, &bytes) != VK_SUCCESS)
    return result;
  std::memset(bytes, 0x3e, heapBytes);
  OF_DEVICE(vkUnmapMemory)(device, heap);
  return result;
}

// Of these calls, only the second versions also have an extension's name.
#define HOOK(hook)                                                                     \
  if (name == "vk" #hook || (name == "vk" #hook "KHR" && name.find('2') != name.npos)) \
  return reinterpret_cast<PFN_vkVoidFunction>(hook)

PFN_vkVoidFunction GetDeviceProcAddr(VkDevice handle, const char* fullName) {
  const std::string_view name = fullName;
  HOOK(GetDeviceProcAddr);
  HOOK(CreateImage);
  HOOK(GetImageMemoryRequirements);
  HOOK(GetImageMemoryRequirements2);
  HOOK(AllocateMemory);
  HOOK(CmdBindTileMemoryQCOM);
  HOOK(QueueSubmit);
  return nextOfDevice(handle, fullName);
}

PFN_vkVoidFunction GetInstanceProcAddr(VkInstance handle, const char* fullName) {
  const std::string_view name = fullName;
  HOOK(GetInstanceProcAddr);
  HOOK(CreateInstance);
  HOOK(EnumerateDeviceExtensionProperties);
  HOOK(GetPhysicalDeviceFeatures2);
  HOOK(GetPhysicalDeviceMemoryProperties);
  HOOK(GetPhysicalDeviceMemoryProperties2);
  HOOK(CreateDevice);
  return handle != nullptr ? nextOfInstance(handle, fullName) : nullptr;
}

}  // namespace

extern "C" __attribute__((visibility("default"))) VkResult
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* pVersionStruct) {
  pVersionStruct->loaderLayerInterfaceVersion = 2;
  pVersionStruct->pfnGetInstanceProcAddr = GetInstanceProcAddr;
  pVersionStruct->pfnGetDeviceProcAddr = GetDeviceProcAddr;
  pVersionStruct->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
