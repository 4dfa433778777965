// Tells the passes of a device apart by all that their tiles can depend on, so that nobody is asked twice about a kind.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

#include "layer/connection.h"

namespace tilekit::layer {

// Bytes that are equal for things of one kind.
using KindKey = std::string;

template <typename... T>
void AddTo(KindKey& kind, const T&... values) {
  (kind.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

// Answers by their kinds. A program that changes its render area in every frame has kinds without end.
template <typename T>
class Remembered {
 public:
  template <typename Find>
  T Get(const KindKey& kind, Find find) {
    constexpr size_t kMostKinds = 4096;
    const std::lock_guard lock(mutex_);
    const auto found = answers_.find(kind);
    if (found != answers_.end()) return found->second;
    if (answers_.size() == kMostKinds) answers_.clear();
    return answers_[kind] = find();
  }

 private:
  std::mutex mutex_;
  std::unordered_map<KindKey, T> answers_;
};

// A render pass, or a framebuffer with the render pass that it was made for.
struct PassObject {
  KindKey kind;
  // The size in the render pass's VkTileMemorySizeInfoQCOM.
  VkDeviceSize reserve = 0;
  // How each was made. Kept only where the driver may have to be asked with another reserve.
  std::shared_ptr<const Clone> renderPass;
  std::shared_ptr<const Clone> framebuffer;
};

class PassKinds {
 public:
  void AddImage(Word image, const VkImageCreateInfo& info);
  void AddView(Word view, const VkImageViewCreateInfo& info);
  void AddRenderPass(Word renderPass, const void* info, bool keepsInfo);
  void AddFramebuffer(Word framebuffer, const VkFramebufferCreateInfo& info);

  enum Table { kImages, kViews, kRenderPasses, kFramebuffers, kTables };
  void Remove(Table table, Word handle);

  PassObject OfFramebuffer(VkFramebuffer framebuffer);
  // Apart from its reserve.
  KindKey OfRendering(const VkRenderingInfo& info);

 private:
  const PassObject& At(Table table, Word handle) const;
  void AddViewTo(KindKey& kind, VkImageView view) const;

  std::mutex mutex_;
  std::unordered_map<Word, PassObject> tables_[kTables];
  uint64_t renderPasses_ = 0;
};

// The size in a chain's VkTileMemorySizeInfoQCOM, or 0.
VkDeviceSize ReserveIn(const void* chain);

}  // namespace tilekit::layer
