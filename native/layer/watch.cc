// Hands calls to tilekit. One hook serves for every signature, even one newer than these headers: no call that tilekit
// watches takes a float, so each argument is a word in a register or on the stack, and passing on more words than the
// caller gave does no harm.
#include <cstdio>
#include <utility>

#include "layer/state.h"

namespace tilekit::layer {
namespace {

struct Slot {
  Call call;
  Observer observer;
  char name[VK_MAX_EXTENSION_NAME_SIZE / 2];
};

// A slot is filled once, before its hook is given out.
Slot slots[kMostWatchedCalls];

bool Succeeded(Word returned) {
  const auto result = static_cast<int32_t>(returned);
  return result >= 0 && result != VK_NOT_READY && result != VK_TIMEOUT;
}

#ifdef _MSC_VER
#define TILEKIT_NOINLINE __declspec(noinline)
#else
#define TILEKIT_NOINLINE __attribute__((noinline))
#endif

using Handler = Word (*)(size_t slot, const Word* arguments);

template <size_t>
using Argument = Word;

template <typename Indices>
struct Signature;

template <size_t... Index>
struct Signature<std::index_sequence<Index...>> {
  using Function = Word(VKAPI_PTR*)(Argument<Index>...);

  static Word Invoke(PFN_vkVoidFunction function, const Word* arguments) {
    return reinterpret_cast<Function>(function)(arguments[Index]...);
  }

  template <Handler Handle, size_t Number>
  static Word VKAPI_CALL Hook(Argument<Index>... given) {
    const Word arguments[] = {given...};
    return Handle(Number, arguments);
  }

  template <Handler Handle, size_t... Number>
  static PFN_vkVoidFunction HookAt(size_t slot, std::index_sequence<Number...> /*slots*/) {
    static constexpr Function kAll[] = {Hook<Handle, Number>...};
    return reinterpret_cast<PFN_vkVoidFunction>(kAll[slot]);
  }
};

using AnyCall = Signature<std::make_index_sequence<kMostArguments>>;

TILEKIT_NOINLINE Word Forward(size_t slot, const Word* arguments) {
  // vkDestroyDevice may be given no device.
  if (arguments[0] == 0) return 0;
  Device& device = DeviceOf(reinterpret_cast<const void*>(arguments[0]));
  const Call& call = slots[slot].call;
  PFN_vkVoidFunction below = device.below[slot];
  if (below == nullptr) below = device.instance->below[slot];
  if (!device.watched) return AnyCall::Invoke(below, arguments);
  const auto tell = [&] {
    Tell(call, device.serial, arguments);
    if (slots[slot].observer != nullptr) slots[slot].observer(device, arguments);
  };
  if (call.moment < Call::kAfter) tell();
  const Word returned = AnyCall::Invoke(below, arguments);
  if (call.moment == Call::kAfter || (call.moment == Call::kAfterSuccess && Succeeded(returned))) tell();
  return returned;
}

TILEKIT_NOINLINE Word Dispatch(size_t slot, const Word* arguments) {
  if (arguments[0] == 0) return 0;
  Device& device = DeviceOf(reinterpret_cast<const void*>(arguments[0]));
  PFN_vkVoidFunction function = device.own[slot];
  if (function == nullptr) {
    function = GetDeviceProcAddr(device.handle, slots[slot].name);
    if (function == nullptr) function = device.instance->below[slot];
    device.own[slot] = function;
  }
  return AnyCall::Invoke(function, arguments);
}

size_t SlotOf(const char* name) {
  static std::mutex mutex;
  const Call call = Describe(name);
  const std::lock_guard lock(mutex);
  size_t slot = 0;
  while (slot < kMostWatchedCalls && *slots[slot].name != 0 && std::strcmp(slots[slot].name, name) != 0) slot++;
  if (slot < kMostWatchedCalls && *slots[slot].name == 0) {
    slots[slot].call = call;
    slots[slot].observer = ObserverOf(CoreName(name));
    std::snprintf(slots[slot].name, sizeof slots[slot].name, "%s", name);
  }
  return slot;
}

// The hook of the call's slot, which is noted in `table` to lead to `below`. With no slot left, `below` itself.
template <Handler Handle>
PFN_vkVoidFunction HookFor(Below& table, const char* name, PFN_vkVoidFunction below) {
  const size_t slot = SlotOf(name);
  if (slot == kMostWatchedCalls) return below;
  table[slot] = below;
  return AnyCall::HookAt<Handle>(slot, std::make_index_sequence<kMostWatchedCalls>());
}

VkResult CreateDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkDescriptorUpdateTemplate* made) {
  const VkResult result = DeviceOf(device).CreateDescriptorUpdateTemplate(device, info, allocator, made);
  if (result == VK_SUCCESS) KeepTemplate(*made, info->pDescriptorUpdateEntries, info->descriptorUpdateEntryCount);
  return result;
}

void DestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate handle,
                                     const VkAllocationCallbacks* allocator) {
  KeepTemplate(handle, nullptr, 0);
  DeviceOf(device).DestroyDescriptorUpdateTemplate(device, handle, allocator);
}

}  // namespace

PFN_vkVoidFunction TemplateHook(std::string_view name) {
  TILEKIT_HOOK(CreateDescriptorUpdateTemplate);
  TILEKIT_HOOK(DestroyDescriptorUpdateTemplate);
  return nullptr;
}

PFN_vkVoidFunction Watch(Below& table, const char* name, PFN_vkVoidFunction below) {
  return Describe(name).moment != Call::kNever ? HookFor<Forward>(table, name, below) : below;
}

PFN_vkVoidFunction ByDevice(Below& table, const char* name, PFN_vkVoidFunction below) {
  return HookFor<Dispatch>(table, name, below);
}

}  // namespace tilekit::layer
