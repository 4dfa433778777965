// The layer's place in the loader's chain: instances, devices and look-ups.
#include <algorithm>
#include <string>
#include <utility>

#include "layer/placing.h"

namespace tilekit::layer {
namespace {

// Steps the loader's chain past this layer, and gives the link to the next.
template <typename Link>
Link* TakeLink(const void* chain, VkStructureType type) {
  using Info = LoaderInfo<Link>;
  auto* info = Find<Info>(chain, type);
  while (info->function != Info::kLinkInfo) info = Find<Info>(info->pNext, type);
  return std::exchange(info->pLayerInfo, info->pLayerInfo->pNext);
}

// Android draws an app's views with an instance of its own, in the app's process and through the app's layers.
bool IsOfAndroid(const VkApplicationInfo* application) {
  return application != nullptr && application->pEngineName != nullptr &&
         std::string_view(application->pEngineName) == "android framework";
}

template <typename Handle, typename GetProcAddr>
PFN_vkVoidFunction FindBelow(Handle handle, GetProcAddr getProcAddr, const std::string& name, bool coreFirst) {
  for (const char* suffix : {coreFirst ? "" : "KHR", "KHR", ""})
    if (const PFN_vkVoidFunction found = getProcAddr(handle, (name + suffix).c_str())) return found;
  return nullptr;
}

#define TILEKIT_FIND(name) state->name = reinterpret_cast<PFN_vk##name>(FindBelow(*made, next, "vk" #name, coreFirst));

VkResult CreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator, VkInstance* made) {
  const auto next =
      TakeLink<InstanceLink>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)->pfnNextGetInstanceProcAddr;
  const Settings* settings = IsOfAndroid(info->pApplicationInfo) ? nullptr : Connect();
  const bool coreFirst = info->pApplicationInfo != nullptr && info->pApplicationInfo->apiVersion >= VK_API_VERSION_1_1;
  Extended extended(*info);
  // Under Vulkan 1.0, both tile extensions depend on it.
  if (settings != nullptr && (settings->places != 0 || settings->watchesAll != 0) && !coreFirst)
    extended.Enable(VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME);
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(next(nullptr, "vkCreateInstance"))(&extended.head, allocator, made);
  if (result != VK_SUCCESS) return result;
  auto* state = new Instance();
  TILEKIT_INSTANCE_CALLS(TILEKIT_FIND)
  // Only this name is safe with a driver older than Vulkan 1.3.
  if (const PFN_vkVoidFunction tools = next(*made, "vkGetPhysicalDeviceToolPropertiesEXT"))
    state->GetPhysicalDeviceToolProperties = reinterpret_cast<PFN_vkGetPhysicalDeviceToolProperties>(tools);
  state->GetInstanceProcAddr = next;
  state->settings = settings;
  Directory<Instance>::Add(*made, state);
  return result;
}

void DestroyInstance(VkInstance instance, const VkAllocationCallbacks* allocator) {
  if (instance == nullptr) return;
  const auto destroy = InstanceOf(instance).DestroyInstance;
  Directory<Instance>::Remove(instance);
  destroy(instance, allocator);
}

// The loader takes the manifest's word for the layer's extensions, even where the layer does not offer them.
bool IsListed(VkPhysicalDevice physicalDevice, std::string_view name) {
  const auto enumerate =
      reinterpret_cast<PFN_vkEnumerateDeviceExtensionProperties>(OfferHook("vkEnumerateDeviceExtensionProperties"));
  uint32_t count = 0;
  enumerate(physicalDevice, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> all(count);
  enumerate(physicalDevice, nullptr, &count, all.data());
  return std::any_of(all.begin(), all.end(), [&](const auto& each) { return name == each.extensionName; });
}

// A driver may list the extension and lack its feature, and then refuses a device that enables it.
bool HasHeap(VkPhysicalDevice physicalDevice) {
  if (OfferOf(physicalDevice).heap) return true;
  const auto getFeatures = InstanceOf(physicalDevice).GetPhysicalDeviceFeatures2;
  if (getFeatures == nullptr || !IsListed(physicalDevice, kTileMemoryHeap)) return false;
  auto heap = Make<VkPhysicalDeviceTileMemoryHeapFeaturesQCOM>(
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM);
  auto features = Make<VkPhysicalDeviceFeatures2>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &heap);
  getFeatures(physicalDevice, &features);
  return heap.tileMemoryHeap != VK_FALSE;
}

VkResult CreateWatchedDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* given,
                             const VkAllocationCallbacks* allocator, VkDevice* made) {
  constexpr auto kTilesFeature = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_PROPERTIES_FEATURES_QCOM;
  static std::atomic<uint32_t> devices{0};
  const Instance& instance = InstanceOf(physicalDevice);
  const auto next =
      TakeLink<DeviceLink>(given->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)->pfnNextGetDeviceProcAddr;
  const Offer offer = OfferOf(physicalDevice);
  bool tiles = false;
  bool heap = false;
  std::vector<const char*> extensions;
  for (uint32_t index = 0; index < given->enabledExtensionCount; index++) {
    const std::string_view name = given->ppEnabledExtensionNames[index];
    if ((name == kTileProperties || name == kTileMemoryHeap) && !IsListed(physicalDevice, name))
      return VK_ERROR_EXTENSION_NOT_PRESENT;
    tiles = tiles || name == kTileProperties;
    heap = heap || name == kTileMemoryHeap;
    const bool offered =
        (offer.tiles && name == kTileProperties) || (offer.heap && name == kTileMemoryHeap) ||
        (instance.settings != nullptr && !offer.driverHasTooling && name == VK_EXT_TOOLING_INFO_EXTENSION_NAME);
    if (!offered) extensions.push_back(given->ppEnabledExtensionNames[index]);
  }
  const bool asksDriver =
      instance.settings != nullptr && instance.settings->watchesAll != 0 && DriverGivesTiles(physicalDevice);
  if (asksDriver && !tiles) extensions.push_back(kTileProperties);
  Edited info(*given);
  info.head.enabledExtensionCount = Count(extensions);
  info.head.ppEnabledExtensionNames = extensions.data();
  if (offer.tiles) info.Remove(kTilesFeature);
  if (offer.heap) info.Remove(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM);
  VkPhysicalDeviceTilePropertiesFeaturesQCOM feature{kTilesFeature, nullptr, VK_TRUE};
  if (asksDriver) info.Put(feature);
  const VkResult result = instance.CreateDevice(physicalDevice, &info.head, allocator, made);
  if (result != VK_SUCCESS) return result;

  const bool coreFirst = true;
  auto* state = new Device();
  TILEKIT_DEVICE_CALLS(TILEKIT_FIND)
  state->GetDeviceProcAddr = next;
  state->handle = *made;
  state->instance = &instance;
  state->settings = instance.settings;
  state->serial = ++devices;
  state->offer = offer;
  state->enabledTiles = tiles;
  state->enabledHeap = heap;
  state->watched = instance.settings != nullptr && (tiles || heap || instance.settings->watchesAll != 0);
  state->asksDriver = asksDriver && state->GetFramebufferTilePropertiesQCOM != nullptr;
  Directory<Device>::Add(*made, state);
  if (instance.settings == nullptr) return result;
  TellOfMemory(physicalDevice, *state);
  if (instance.settings->watchesAll != 0 && !offer.tiles && instance.GetPhysicalDeviceProperties2 != nullptr)
    TellOfDriver(physicalDevice, *state);
  Tell(Describe("vkCreateDevice"), state->serial, Arguments(physicalDevice, given, allocator, made).words);
  return result;
}

VkResult CreateDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* given,
                      const VkAllocationCallbacks* allocator, VkDevice* made) {
  const Settings* settings = InstanceOf(physicalDevice).settings;
  if (settings == nullptr || settings->places == 0 || !HasHeap(physicalDevice))
    return CreateWatchedDevice(physicalDevice, given, allocator, made);
  WithHeap info(*given);
  if (IsListed(physicalDevice, VK_KHR_GET_MEMORY_REQUIREMENTS_2_EXTENSION_NAME))
    info.Enable(VK_KHR_GET_MEMORY_REQUIREMENTS_2_EXTENSION_NAME);
  const VkResult result = CreateWatchedDevice(physicalDevice, &info.head, allocator, made);
  const auto find = [](VkDevice device, const char* name) { return FindBelow(device, GetDeviceProcAddr, name, true); };
  if (result == VK_SUCCESS) StartPlacing(physicalDevice, *made, find);
  return result;
}

void DestroyDevice(VkDevice device, const VkAllocationCallbacks* allocator) {
  if (device == nullptr) return;
  const Device& state = DeviceOf(device);
  if (state.settings != nullptr && !state.watched)
    Tell(Describe("vkDestroyDevice"), state.serial, Arguments(device, allocator).words);
  const auto destroy = state.DestroyDevice;
  Directory<Device>::Remove(device);
  destroy(device, allocator);
}

// Without tilekit the layer has no extensions, whatever its manifest says.
VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice physicalDevice, const char* layer, uint32_t* count,
                                            VkExtensionProperties* out) {
  if (layer == nullptr || std::string_view(layer) != kLayerName)
    return InstanceOf(physicalDevice).EnumerateDeviceExtensionProperties(physicalDevice, layer, count, out);
  *count = 0;
  return VK_SUCCESS;
}

PFN_vkVoidFunction DeviceHook(std::string_view name, const Device& device) {
  TILEKIT_HOOK(DestroyDevice);
  const bool ofHeap = device.offer.heap || (device.enabledHeap && name == "vkAllocateMemory");
  PFN_vkVoidFunction hook = ofHeap ? HeapHook(name) : nullptr;
  if (hook == nullptr && device.offer.heap && device.enabledHeap) hook = PassHook(name);
  return hook == nullptr && device.watched ? TemplateHook(name) : hook;
}

// Whether some device may have a hook for it.
bool IsHookedOnDevices(std::string_view name, const char* fullName) {
  if (name.find("PhysicalDevice") != std::string_view::npos) return false;
  return CreationHook(name) != nullptr || HeapHook(name) != nullptr || PassHook(name) != nullptr ||
         TemplateHook(name) != nullptr || PlacingHook(name) != nullptr || Describe(fullName).moment != Call::kNever;
}

}  // namespace

// Where the device is not watched, a command goes straight to the driver, and costs nothing.
PFN_vkVoidFunction GetDeviceProcAddr(VkDevice handle, const char* fullName) {
  const std::string_view name = CoreName(fullName);
  TILEKIT_HOOK(GetDeviceProcAddr);
  Device& device = DeviceOf(handle);
  if (const PFN_vkVoidFunction hook = device.placing ? PlacingHook(name) : nullptr)
    return device.GetDeviceProcAddr(handle, fullName) != nullptr ? hook : nullptr;
  if (const PFN_vkVoidFunction hook = device.settings != nullptr ? CreationHook(name) : nullptr) return hook;
  PFN_vkVoidFunction function = ExtensionHook(name, &device);
  if (function == nullptr) function = device.GetDeviceProcAddr(handle, fullName);
  if (function == nullptr) return nullptr;
  if (const PFN_vkVoidFunction hook = DeviceHook(name, device)) function = hook;
  return device.watched ? Watch(device.below, fullName, function) : function;
}

PFN_vkVoidFunction GetInstanceProcAddr(VkInstance handle, const char* fullName) {
  const std::string_view name = CoreName(fullName);
  TILEKIT_HOOK(GetInstanceProcAddr);
  TILEKIT_HOOK(GetDeviceProcAddr);
  TILEKIT_HOOK(CreateInstance);
  TILEKIT_HOOK(DestroyInstance);
  TILEKIT_HOOK(CreateDevice);
  if (handle == nullptr) return nullptr;
  Instance& instance = InstanceOf(handle);
  PFN_vkVoidFunction below = instance.GetInstanceProcAddr(handle, fullName);
  if (instance.settings == nullptr) {
    TILEKIT_HOOK(EnumerateDeviceExtensionProperties);
    return below;
  }
  if (below == nullptr && instance.settings->lends != 0) below = ExtensionHook(name, nullptr);
  // The layer lists VK_EXT_tooling_info, and Android's loader has no such function for a driver that lacks it.
  if (below == nullptr && name != "vkGetPhysicalDeviceToolProperties") return nullptr;
  if (name.find("DebugUtils") != std::string_view::npos) return Watch(instance.below, fullName, below);
  if (const PFN_vkVoidFunction hook = OfferHook(name)) return hook;
  // Android's loader gives this very function to a program that asks its instance for a device's command.
  return IsHookedOnDevices(name, fullName) ? ByDevice(instance.below, fullName, below) : below;
}

}  // namespace tilekit::layer
