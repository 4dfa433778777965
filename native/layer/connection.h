// The process's one connection to `tilekit exec`. lib/exec/wire/protocol.ts describes what passes over it.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "vulkan/declarations.h"

namespace tilekit::layer {

// Every argument of a hooked call is an integer or a pointer, and on a 64-bit system takes one of these.
using Word = uint64_t;
constexpr size_t kMostArguments = 16;
static_assert(sizeof(void*) == sizeof(Word));

struct Settings {
  // 0 to answer as a device without a tile heap.
  uint64_t heapSize;
  uint64_t alignment;
  VkBool32 queueSubmitBoundary;
  VkBool32 tileBufferTransfers;
  // Offer what the driver lacks.
  VkBool32 lends;
  // Emulate even what the driver has.
  VkBool32 replacesDriver;
  // Watch even a device that enables neither extension.
  VkBool32 watchesAll;
  // Enable the heap, and ask which images go in it.
  VkBool32 places;
  // The answer to a query that tilekit is no longer there for.
  VkExtent2D lastResortTile;
  char profile[VK_MAX_EXTENSION_NAME_SIZE];
  // Empty where the process is on another machine.
  char spool[1024];
  // The second secret of the link file, by which the layer knows tilekit.
  char proof[72];
};
static_assert(std::has_unique_object_representations_v<Settings>, "tilekit sends no padding");

// How tilekit wants to hear of one kind of call.
struct Call {
  enum Moment : uint32_t { kNever, kBefore, kBeforeAndAtOnce, kAfter, kAfterSuccess };
  uint32_t number;
  uint32_t type;
  Moment moment;
};

// Numbers, whose meaning depends on the question.
using Answer = std::vector<uint64_t>;

// Connects if need be. Null where the process does not run under `tilekit exec`.
const Settings* Connect();

Call Describe(const char* name);

// `device` is the serial number of the device whose handles the arguments hold.
void Tell(const Call& call, uint32_t device, const Word* arguments);

// False once tilekit has gone.
bool Ask(const char* name, uint32_t device, const Word* arguments, Answer& answer);

// 0 for a structure that tilekit does not know.
size_t SizeOfStructure(uint32_t sType);

struct Clone {
  [[nodiscard]] const void* Head() const { return blocks.front().data(); }

  // A structure, and all that it points to.
  std::vector<std::vector<Word>> blocks;
  // Their bytes without the addresses. Clones that agree in these are alike.
  std::string contents;
};

// Of a structure with an sType. Null where it leads to one of which tilekit does not know every pointer.
std::shared_ptr<const Clone> CloneOf(const void* structure);

// Without entries, forgets the template.
void KeepTemplate(VkDescriptorUpdateTemplate handle, const VkDescriptorUpdateTemplateEntry* entries, uint32_t count);

// A call's arguments, for one that the layer makes up.
struct Arguments {
  template <typename... T>
  explicit Arguments(T... values) : words{ToWord(values)...} {}

  template <typename T>
  static Word ToWord(T value) {
    if constexpr (std::is_pointer_v<T>)
      return reinterpret_cast<Word>(value);
    else
      return value;
  }

  Word words[kMostArguments];
};

}  // namespace tilekit::layer
