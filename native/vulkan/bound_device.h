#pragma once

#include "vulkan/device.h"

namespace tilekit::vulkan {

// The data of a bare function, which takes its arguments and gives its results through an array shared with
// JavaScript: that costs less than converting them. The array must stay private to its owner, and alive for as
// long as the function is called.
class BoundDevice : public Wrapped {
 public:
  // From a call's first two arguments: the device, and an array of at least `bytes`.
  BoundDevice(const js::Call& call, size_t bytes) : device_(call[0].object<Device>()), shared_(call[1].bytes()) {
    if (shared_.size < bytes) throw Failure("argument", "a larger shared array");
  }

  static const BoundDevice& Of(napi_env env, napi_callback_info info) {
    void* data = nullptr;
    napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &data);
    return *static_cast<BoundDevice*>(static_cast<Wrapped*>(data));
  }

  // Null once the device is closed. The pointer is good for the rest of the call, as one thread owns a device.
  [[nodiscard]] const Device* device() const { return device_.expired() ? nullptr : pointer_; }
  [[nodiscard]] uint8_t* shared() const { return shared_.data; }

 private:
  std::weak_ptr<Device> device_;
  const Device* pointer_ = device_.lock().get();
  js::Bytes shared_;
};

}  // namespace tilekit::vulkan
