// Finds and changes the structures of a pNext chain.
#pragma once

#include <cstring>
#include <utility>
#include <vector>

#include "layer/connection.h"
#include "layer/loader.h"

namespace tilekit::layer {

// As an integer, since a program's sType may be newer than these headers.
inline uint32_t TypeOf(const void* structure) {
  uint32_t type = 0;
  std::memcpy(&type, structure, sizeof type);
  return type;
}

inline const void*& NextOf(const void* structure) { return static_cast<const void**>(const_cast<void*>(structure))[1]; }

template <typename T>
T* Find(const void* chain, uint32_t type) {
  while (chain != nullptr && TypeOf(chain) != type) chain = NextOf(chain);
  return static_cast<T*>(const_cast<void*>(chain));
}

// A program's input, with changes for the driver. The program's own structures may be read-only or shared between
// threads, so those up to a change are copied. One whose size is not known cannot be, and what follows it stays as it
// is: a driver skips a structure that it does not know.
template <typename Head>
class Edited {
 public:
  explicit Edited(const Head& given) : head(given) {}
  Edited(const Edited&) = delete;
  Edited& operator=(const Edited&) = delete;

  template <typename T>
  T* Edit(uint32_t type) {
    const void** link = LinkTo(type);
    return link != nullptr && Own(*link) ? static_cast<T*>(const_cast<void*>(*link)) : nullptr;
  }

  void Remove(uint32_t type) {
    if (const void** link = LinkTo(type)) *link = NextOf(*link);
  }

  // Puts a structure in the place of any of its type. Android's loader takes its own structures out of a chain only
  // where they lead it, so it goes after those.
  template <typename T>
  void Put(T& structure) {
    const uint32_t type = TypeOf(&structure);
    Remove(type);
    if (Find<void>(head.pNext, type) != nullptr) return;
    const void** link = &head.pNext;
    while (*link != nullptr && IsOfLoader(*link) && Own(*link)) link = &NextOf(*link);
    NextOf(&structure) = std::exchange(*link, &structure);
  }

  Head head;

 private:
  static bool IsOfLoader(const void* link) { return TypeOf(link) == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO; }

  const void** LinkTo(uint32_t type) {
    if (Find<void>(head.pNext, type) == nullptr) return nullptr;
    const void** link = &head.pNext;
    for (; TypeOf(*link) != type; link = &NextOf(*link))
      if (!Own(*link)) return nullptr;
    return link;
  }

  bool Own(const void*& link) {
    const size_t size = IsOfLoader(link) ? sizeof(LoaderInfo<DeviceLink>) : SizeOfStructure(TypeOf(link));
    if (size == 0) return false;
    link = std::memcpy(copies_.emplace_back(size / sizeof(Word)).data(), link, size);
    return true;
  }

  std::vector<std::vector<Word>> copies_;
};

// Takes a structure out of a chain of outputs, which is the layer's to write, while the driver fills the rest.
template <typename T>
class Withheld {
 public:
  Withheld(void* head, uint32_t type, bool wanted) : found(wanted ? Find<T>(head, type) : nullptr), before_(head) {
    if (found == nullptr) return;
    while (NextOf(before_) != found) before_ = NextOf(before_);
    NextOf(before_) = found->pNext;
  }
  ~Withheld() {
    if (found != nullptr) NextOf(before_) = found;
  }
  Withheld(const Withheld&) = delete;
  Withheld& operator=(const Withheld&) = delete;

  T* const found;

 private:
  const void* before_;
};

}  // namespace tilekit::layer
