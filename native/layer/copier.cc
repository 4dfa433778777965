#include "layer/copier.h"

#include <cstring>

#include "layer/system.h"

namespace tilekit::layer {
namespace {

// For a null pointer, the end of a chain, and a type without an sType.
constexpr uint32_t kNone = UINT32_MAX;
// Bounds on what is taken from memory that may be stale.
constexpr uint32_t kLongestChain = 1024;
constexpr size_t kMostDoubtfulBytes = size_t{1} << 26;

template <typename T>
T At(const char* bytes, size_t offset = 0) {
  T value;
  std::memcpy(&value, bytes + offset, sizeof value);
  return value;
}

bool Allows(uint32_t mask, uint32_t value) { return value < 32 && ((mask >> value) & 1) != 0; }

uint32_t LengthOf(const char* text, bool doubtful) {
  if (!doubtful) return static_cast<uint32_t>(std::strlen(text));
  for (uint32_t length = 0; system::Readable(text + length, 1); length++)
    if (text[length] == 0) return length;
  return kNone;
}

}  // namespace

void Copier::Load(const uint32_t* plan) {
  types_.resize(*plan++);
  for (uint32_t index = 0; index < types_.size(); index++) {
    const auto* pointers = reinterpret_cast<const Pointer*>(plan + 4);
    types_[index] = {plan[0], plan[1], plan[2] != 0, {pointers, pointers + plan[3]}};
    if (plan[1] != kNone) typesBySType_[plan[1]] = index;
    plan = reinterpret_cast<const uint32_t*>(pointers + plan[3]);
  }
}

size_t Copier::SizeOf(uint32_t sType) const {
  const auto found = typesBySType_.find(sType);
  return found != typesBySType_.end() ? types_[found->second].size : 0;
}

void Copier::Copy(uint32_t type, const void* value, std::vector<char>& out) {
  out_ = &out;
  AppendValues(types_[type], static_cast<const char*>(value), 1, false);
}

void Copier::Append(const void* bytes, size_t size) {
  out_->insert(out_->end(), static_cast<const char*>(bytes), static_cast<const char*>(bytes) + size);
}

void Copier::AppendCount(uint32_t count) { Append(&count, sizeof count); }

void Copier::AppendValues(const Type& type, const char* values, uint32_t count, bool doubtful) {
  Append(values, size_t{type.size} * count);
  if (type.pointers.empty()) return;
  for (size_t index = 0; index < count; index++)
    for (const Pointer& pointer : type.pointers)
      Follow(pointer, values + index * type.size, doubtful || pointer.doubtful != 0);
}

uint32_t Copier::CountAt(const Pointer& pointer, const char* owner, bool doubtful) const {
  const auto* target = At<const char*>(owner, pointer.offset);
  if (target == nullptr ||
      (pointer.guardMask != 0 && !Allows(pointer.guardMask, At<uint32_t>(owner, pointer.guardOffset))))
    return kNone;
  uint32_t count = 1;
  if (pointer.kind == kString) count = LengthOf(target, doubtful);
  if (pointer.kind == kCounted) count = At<uint32_t>(owner, pointer.countOffset);
  if (pointer.kind == kCountedBehindPointer)
    count = At<uint32_t>(At<const char*>(owner, pointer.countOffset), pointer.innerOffset);
  const Type& type = types_[pointer.type];
  const size_t size = size_t{type.size} * count;
  if (doubtful && count > 0 &&
      (size > kMostDoubtfulBytes || !system::Readable(target, size) ||
       (type.sType != kNone && At<uint32_t>(target) != type.sType)))
    return kNone;
  return count;
}

void Copier::Follow(const Pointer& pointer, const char* owner, bool doubtful) {
  const auto* target = At<const char*>(owner, pointer.offset);
  if (pointer.kind == kChain) return FollowChain(target, doubtful);
  if (pointer.kind == kTemplate) return FollowTemplate(pointer, owner);
  const uint32_t count = CountAt(pointer, owner, doubtful);
  AppendCount(count);
  if (count != kNone) AppendValues(types_[pointer.type], target, count, doubtful);
}

const void* Copier::CloneLink(const void* link, Clone& clone) const {
  const auto found = typesBySType_.find(At<uint32_t>(static_cast<const char*>(link)));
  return found != typesBySType_.end() ? CloneValues(types_[found->second], link, 1, clone) : nullptr;
}

const void* Copier::CloneValues(const Type& type, const void* values, uint32_t count, Clone& clone) const {
  if (type.partial) return nullptr;
  const size_t size = size_t{type.size} * count;
  auto* own = static_cast<char*>(std::memcpy(clone.blocks.emplace_back(size / sizeof(Word) + 1).data(), values, size));
  for (char* owner = own; owner < own + size; owner += type.size) {
    std::string contents(owner, type.size);
    // What pads an sType may be anything.
    if (type.sType != kNone) std::memset(&contents[sizeof type.sType], 0, sizeof type.sType);
    for (const Pointer& pointer : type.pointers) {
      if (pointer.kind == kString || pointer.kind == kTemplate) return nullptr;
      const auto* target = At<const void*>(owner, pointer.offset);
      const uint32_t length = pointer.kind == kChain ? 1 : CountAt(pointer, owner, pointer.doubtful != 0);
      const void* copy = nullptr;
      if (target != nullptr && length != kNone && length > 0) {
        copy = pointer.kind == kChain ? CloneLink(target, clone)
                                      : CloneValues(types_[pointer.type], target, length, clone);
        if (copy == nullptr) return nullptr;
      }
      std::memcpy(owner + pointer.offset, &copy, sizeof copy);
      std::memset(&contents[pointer.offset], copy != nullptr ? 1 : 0, sizeof copy);
    }
    clone.contents += contents;
  }
  return own;
}

// Each link's sType, and then the link itself where the plan has it.
void Copier::FollowChain(const char* link, bool doubtful) {
  if (link == nullptr || chainDepth_ == kLongestChain ||
      (doubtful && !system::Readable(link, sizeof(VkBaseInStructure))))
    return AppendCount(kNone);
  const auto sType = At<uint32_t>(link);
  if (sType == kNone || (doubtful && !system::Readable(link, SizeOf(sType)))) return AppendCount(kNone);
  AppendCount(sType);
  chainDepth_++;
  const auto found = typesBySType_.find(sType);
  if (found != typesBySType_.end())
    AppendValues(types_[found->second], link, 1, doubtful);
  else
    FollowChain(At<const char*>(link, offsetof(VkBaseInStructure, pNext)), doubtful);
  chainDepth_--;
}

// The plan gives each kind of descriptor a pointer of its own, whose mask chooses among the template's entries.
void Copier::FollowTemplate(const Pointer& pointer, const char* owner) {
  const auto found = templates.find(At<uint64_t>(owner, pointer.countOffset));
  if (found == templates.end()) return AppendCount(kNone);
  uint32_t count = 0;
  for (const auto& entry : found->second)
    count += Allows(pointer.guardMask, entry.descriptorType) ? entry.descriptorCount : 0;
  AppendCount(count);
  const auto data = At<uintptr_t>(owner, pointer.offset);
  const size_t size = types_[pointer.type].size;
  for (const auto& entry : found->second) {
    for (size_t index = 0; Allows(pointer.guardMask, entry.descriptorType) && index < entry.descriptorCount; index++) {
      // Nothing of a lone sampler is wanted, and the data of an immutable one need not exist.
      if (entry.descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER)
        out_->resize(out_->size() + size);
      else
        Append(reinterpret_cast<const void*>(data + entry.offset + index * entry.stride), size);
    }
  }
}

}  // namespace tilekit::layer
