// Android's Vulkan loader, by the rules of AOSP's vulkan/libvulkan. It reads no manifest and negotiates nothing. Its
// driver is the desktop's loader, with whatever that is told to load. The stand-in `am` gives it the app's settings.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "vulkan/declarations.h"

// After the declarations, which choose how the Vulkan header is read.
#include <vulkan/vk_layer.h>

#define SYMBOL(library, name) reinterpret_cast<PFN_##name>(dlsym(library, #name))
#define FROM(getProcAddr, handle, name) reinterpret_cast<PFN_##name>(getProcAddr(handle, #name))
#define OWN(name, function) \
  if (wanted == name) return reinterpret_cast<PFN_vkVoidFunction>(function)

namespace android {
namespace {

struct Layer {
  std::string path;
  // Only one whose two lists agree in every byte is put on devices.
  bool isGlobal = false;
  // Advertised for every device, whatever the layer's hook says.
  std::vector<VkExtensionProperties> deviceExtensions;
};

// The head of the chain of an instance, or of a device.
struct Chain {
  VkInstance instance = nullptr;
  VkDevice device = nullptr;
  PFN_vkGetInstanceProcAddr getInstanceProcAddr = nullptr;
  PFN_vkGetDeviceProcAddr getDeviceProcAddr = nullptr;
  const Layer* layer = nullptr;
  void* library = nullptr;
};

std::mutex mutex;
std::map<void*, Chain> chains;
// Its names stay where they are while it grows.
std::deque<std::string> trampolineNames;

void* KeyOf(const void* dispatchable) { return *static_cast<void* const*>(dispatchable); }

Chain ChainOf(const void* dispatchable) {
  const std::lock_guard lock(mutex);
  return chains.at(KeyOf(dispatchable));
}

void* Driver() {
  static void* const driver = dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL);
  return driver;
}

VkResult DriverCreateInstance(const VkInstanceCreateInfo* given, const VkAllocationCallbacks* allocator,
                              VkInstance* made) {
  VkInstanceCreateInfo info = *given;
  info.enabledLayerCount = 0;
  return SYMBOL(Driver(), vkCreateInstance)(&info, allocator, made);
}

// Android takes its own structures out of the chain only where they lead it.
VkResult DriverCreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* given,
                            const VkAllocationCallbacks* allocator, VkDevice* made) {
  VkDeviceCreateInfo info = *given;
  for (auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr; link = link->pNext) {
    if (link->sType != VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO) continue;
    if (link != info.pNext) return VK_ERROR_INITIALIZATION_FAILED;
    info.pNext = link->pNext;
  }
  return SYMBOL(Driver(), vkCreateDevice)(physicalDevice, &info, allocator, made);
}

// Its driver is one that lacks VK_EXT_tooling_info.
VkResult DriverExtensions(VkPhysicalDevice physicalDevice, const char* layer, uint32_t* count,
                          VkExtensionProperties* out) {
  const VkResult result = SYMBOL(Driver(), vkEnumerateDeviceExtensionProperties)(physicalDevice, layer, count, out);
  const auto isTooling = [](const auto& each) { return std::strcmp(each.extensionName, "VK_EXT_tooling_info") == 0; };
  if (out != nullptr) *count = static_cast<uint32_t>(std::remove_if(out, out + *count, isTooling) - out);
  return result;
}

PFN_vkVoidFunction DriverInstanceProcAddr(VkInstance instance, const char* name) {
  const std::string wanted = name;
  if (instance == nullptr)
    return wanted == "vkCreateInstance" ? reinterpret_cast<PFN_vkVoidFunction>(DriverCreateInstance) : nullptr;
  OWN("vkCreateDevice", DriverCreateDevice);
  OWN("vkEnumerateDeviceExtensionProperties", DriverExtensions);
  // The desktop's loader answers this for such a driver, and Android's does not.
  if (wanted.rfind("vkGetPhysicalDeviceToolProperties", 0) == 0) return nullptr;
  return SYMBOL(Driver(), vkGetInstanceProcAddr)(instance, name);
}

void AddLayers(void* library, const std::string& path, std::map<std::string, Layer>& layers) {
  const auto listOfInstance = SYMBOL(library, vkEnumerateInstanceLayerProperties);
  const auto listOfDevice = SYMBOL(library, vkEnumerateDeviceLayerProperties);
  const auto instanceExtensions = SYMBOL(library, vkEnumerateInstanceExtensionProperties);
  const auto deviceExtensions = SYMBOL(library, vkEnumerateDeviceExtensionProperties);
  uint32_t count = 0;
  if (listOfInstance == nullptr || instanceExtensions == nullptr) return;
  if (listOfInstance(&count, nullptr) != VK_SUCCESS || count != 1) return;
  // Android's are on its stack, and not cleared.
  VkLayerProperties own;
  VkLayerProperties ofDevice;
  std::memset(&own, 0x55, sizeof own);
  std::memset(&ofDevice, 0xAA, sizeof ofDevice);
  if (listOfInstance(&count, &own) != VK_SUCCESS) return;
  if (listOfDevice != nullptr && listOfDevice(nullptr, &count, &ofDevice) != VK_SUCCESS) return;
  if (instanceExtensions(own.layerName, &count, nullptr) != VK_SUCCESS) return;
  Layer layer{path, std::memcmp(&own, &ofDevice, sizeof own) == 0, {}};
  if (layer.isGlobal && deviceExtensions != nullptr) {
    if (deviceExtensions(nullptr, own.layerName, &count, nullptr) != VK_SUCCESS) return;
    layer.deviceExtensions.resize(count);
    deviceExtensions(nullptr, own.layerName, &count, layer.deviceExtensions.data());
  }
  layers.emplace(own.layerName, layer);
}

// Once in a process, each libVkLayer*.so at the top of the app's folder is opened, asked and closed again.
const std::map<std::string, Layer>& Layers() {
  static const auto layers = [] {
    std::map<std::string, Layer> found;
    const char* folder = std::getenv("STANDIN_LAYER_FOLDER");
    if (folder == nullptr) return found;
    for (const std::filesystem::path& path : std::filesystem::directory_iterator(folder)) {
      if (path.filename().string().rfind("libVkLayer", 0) != 0 || path.extension() != ".so") continue;
      void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
      if (library == nullptr) continue;
      AddLayers(library, path, found);
      dlclose(library);
    }
    return found;
  }();
  return layers;
}

template <typename Handle>
VkResult SetLoaderData(Handle parent, void* object) {
  *static_cast<void**>(object) = KeyOf(parent);
  return VK_SUCCESS;
}

VkResult CreateInstance(const VkInstanceCreateInfo* given, const VkAllocationCallbacks* allocator, VkInstance* made) {
  const char* name = std::getenv("STANDIN_DEBUG_LAYERS");
  Chain chain{nullptr, nullptr, DriverInstanceProcAddr, SYMBOL(Driver(), vkGetDeviceProcAddr)};
  VkInstanceCreateInfo info = *given;
  VkLayerInstanceLink link{nullptr, DriverInstanceProcAddr, nullptr};
  VkLayerInstanceCreateInfo links{VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, info.pNext, VK_LAYER_LINK_INFO, {}};
  VkLayerInstanceCreateInfo callback{links.sType, &links, VK_LOADER_DATA_CALLBACK, {}};
  links.u.pLayerInfo = &link;
  callback.u.pfnSetInstanceLoaderData = SetLoaderData<VkInstance>;
  if (name != nullptr && *name != 0) {
    // So a setting that is left without its file stops the app.
    const auto found = Layers().find(name);
    if (found == Layers().end() || !std::filesystem::exists(found->second.path)) return VK_ERROR_LAYER_NOT_PRESENT;
    chain.layer = &found->second;
    chain.library = dlopen(chain.layer->path.c_str(), RTLD_NOW | RTLD_LOCAL);
    chain.getInstanceProcAddr = SYMBOL(chain.library, vkGetInstanceProcAddr);
    if (chain.layer->isGlobal) chain.getDeviceProcAddr = SYMBOL(chain.library, vkGetDeviceProcAddr);
    info.pNext = &callback;
    info.enabledLayerCount = 1;
    info.ppEnabledLayerNames = &name;
  }
  const VkResult result = FROM(chain.getInstanceProcAddr, nullptr, vkCreateInstance)(&info, allocator, made);
  if (result != VK_SUCCESS) return result;
  chain.instance = *made;
  const std::lock_guard lock(mutex);
  chains[KeyOf(*made)] = chain;
  return result;
}

void DestroyInstance(VkInstance instance, const VkAllocationCallbacks* allocator) {
  const Chain chain = ChainOf(instance);
  FROM(chain.getInstanceProcAddr, instance, vkDestroyInstance)(instance, allocator);
  if (chain.library != nullptr) dlclose(chain.library);
}

// An extension may be enabled only if the chain lists it, or the layer's library did.
bool IsAdvertised(const Chain& chain, VkPhysicalDevice physicalDevice, const std::string& name) {
  const auto list = FROM(chain.getInstanceProcAddr, chain.instance, vkEnumerateDeviceExtensionProperties);
  uint32_t count = 0;
  list(physicalDevice, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> all(count);
  list(physicalDevice, nullptr, &count, all.data());
  if (chain.layer != nullptr)
    all.insert(all.end(), chain.layer->deviceExtensions.begin(), chain.layer->deviceExtensions.end());
  for (const VkExtensionProperties& extension : all)
    if (name == extension.extensionName) return true;
  return false;
}

VkResult CreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* given,
                      const VkAllocationCallbacks* allocator, VkDevice* made) {
  Chain chain = ChainOf(physicalDevice);
  for (uint32_t index = 0; index < given->enabledExtensionCount; index++)
    if (!IsAdvertised(chain, physicalDevice, given->ppEnabledExtensionNames[index]))
      return VK_ERROR_EXTENSION_NOT_PRESENT;
  VkDeviceCreateInfo info = *given;
  VkLayerDeviceLink link{nullptr, DriverInstanceProcAddr, SYMBOL(Driver(), vkGetDeviceProcAddr)};
  VkLayerDeviceCreateInfo links{VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO, info.pNext, VK_LAYER_LINK_INFO, {}};
  VkLayerDeviceCreateInfo callback{links.sType, &links, VK_LOADER_DATA_CALLBACK, {}};
  links.u.pLayerInfo = &link;
  callback.u.pfnSetDeviceLoaderData = SetLoaderData<VkDevice>;
  if (chain.layer != nullptr && chain.layer->isGlobal) info.pNext = &callback;
  const VkResult result =
      FROM(chain.getInstanceProcAddr, chain.instance, vkCreateDevice)(physicalDevice, &info, allocator, made);
  if (result != VK_SUCCESS) return result;
  chain.device = *made;
  const std::lock_guard lock(mutex);
  chains[KeyOf(*made)] = chain;
  return result;
}

PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char* name) {
  const std::string wanted = name;
  OWN("vkGetDeviceProcAddr", GetDeviceProcAddr);
  return ChainOf(device).getDeviceProcAddr(device, name);
}

// It passes on as many words as a command has at most, and so no float.
using Word = uintptr_t;
template <size_t kNumber, typename... Words>
Word Trampoline(void* handle, Words... words) {
  const Chain chain = ChainOf(handle);
  std::unique_lock lock(mutex);
  const std::string& name = trampolineNames[kNumber];
  lock.unlock();
  const PFN_vkVoidFunction next = chain.device != nullptr ? chain.getDeviceProcAddr(chain.device, name.c_str())
                                                          : chain.getInstanceProcAddr(chain.instance, name.c_str());
  return reinterpret_cast<Word (*)(void*, Words...)>(next)(handle, words...);
}

template <size_t... kNumbers>
PFN_vkVoidFunction NewTrampoline(const std::string& name, std::index_sequence<kNumbers...> /*numbers*/) {
  const std::array all{Trampoline<kNumbers, Word, Word, Word, Word, Word, Word, Word, Word, Word, Word>...};
  const std::lock_guard lock(mutex);
  size_t number = 0;
  while (number < trampolineNames.size() && trampolineNames[number] != name) number++;
  if (number == trampolineNames.size()) trampolineNames.push_back(name);
  return reinterpret_cast<PFN_vkVoidFunction>(all.at(number));
}

// Any other command, of a device too, is whatever the first layer's vkGetInstanceProcAddr gives.
bool HasTrampoline(const std::string& name) {
  const bool isCore = name.find_last_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") + 2 >= name.size();
  for (const char* word : {"Swapchain", "QueuePresent", "AcquireNextImage", "HardwareBuffer"})
    if (name.find(word) != std::string::npos) return true;
  return isCore;
}

}  // namespace
}  // namespace android

extern "C" __attribute__((visibility("default"))) PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance,
                                                                                           const char* name) {
  const std::string wanted = name;
  OWN("vkCreateInstance", android::CreateInstance);
  if (instance == nullptr) return nullptr;
  OWN("vkDestroyInstance", android::DestroyInstance);
  OWN("vkCreateDevice", android::CreateDevice);
  OWN("vkGetDeviceProcAddr", android::GetDeviceProcAddr);
  if (android::HasTrampoline(wanted)) return android::NewTrampoline(wanted, std::make_index_sequence<48>());
  return android::ChainOf(instance).getInstanceProcAddr(instance, name);
}
