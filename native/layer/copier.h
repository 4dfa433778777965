// Copies a call's arguments, and all that they point to, by the plan that tilekit sends. lib/exec/wire/plan.ts writes
// the plan, and decoder.ts reads the copy.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "layer/connection.h"

namespace tilekit::layer {

class Copier {
 public:
  void Load(const uint32_t* plan);

  // Appends the value's own bytes, and then what each of its pointers leads to.
  void Copy(uint32_t type, const void* value, std::vector<char>& out);

  // Copies a structure with an sType, and all that it points to, so that it can be used again. Null where the plan
  // does not know all of that.
  const void* CloneLink(const void* link, Clone& clone) const;

  // 0 for a structure that the plan lacks.
  [[nodiscard]] size_t SizeOf(uint32_t sType) const;

  // The entries of each live descriptor update template, without which its data has no shape.
  std::unordered_map<uint64_t, std::vector<VkDescriptorUpdateTemplateEntry>> templates;

 private:
  enum Kind : uint32_t { kOne, kCounted, kCountedBehindPointer, kString, kChain, kTemplate };

  struct Pointer {
    Kind kind;
    uint32_t offset;
    uint32_t type;
    uint32_t countOffset;
    uint32_t innerOffset;
    // Where the mask is not 0, the pointer is followed only if the value at `guardOffset` is one of its bits.
    uint32_t guardOffset;
    uint32_t guardMask;
    // Vulkan may ignore it, and so it may dangle.
    uint32_t doubtful;
  };

  struct Type {
    uint32_t size;
    uint32_t sType;
    // It may have pointers besides these.
    bool partial;
    std::vector<Pointer> pointers;
  };

  void Append(const void* bytes, size_t size);
  void AppendCount(uint32_t count);
  void AppendValues(const Type& type, const char* values, uint32_t count, bool doubtful);
  // Of the values that a pointer leads to, where it is neither a chain nor a template. kNone where it is not followed.
  [[nodiscard]] uint32_t CountAt(const Pointer& pointer, const char* owner, bool doubtful) const;
  const void* CloneValues(const Type& type, const void* values, uint32_t count, Clone& clone) const;
  void Follow(const Pointer& pointer, const char* owner, bool doubtful);
  void FollowChain(const char* link, bool doubtful);
  void FollowTemplate(const Pointer& pointer, const char* owner);

  std::vector<Type> types_;
  std::unordered_map<uint32_t, uint32_t> typesBySType_;
  std::vector<char>* out_ = nullptr;
  uint32_t chainDepth_ = 0;
};

}  // namespace tilekit::layer
