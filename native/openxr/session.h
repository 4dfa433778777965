#pragma once

#include "openxr/instance.h"

namespace tilekit::openxr {

class Session : public Wrapped {
 public:
  // An owned session has a Vulkan `device`, which must outlive it. One with none is adopted, and never destroyed.
  Session(std::shared_ptr<Instance> parent, XrSession session, std::shared_ptr<Wrapped> device);
  ~Session() override;

  std::shared_ptr<Instance> instance;
  XrSession handle;

 private:
  std::shared_ptr<Wrapped> device_;
};

}  // namespace tilekit::openxr
