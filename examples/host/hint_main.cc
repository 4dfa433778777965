// Sends the hint with no Node: `hint_host 1440x1584 1680x1760` draws two frames at each size.
#include <cstdio>
#include <stdexcept>

#include "../../include/tilekit/tile_hint.h"
#include "engine.h"

namespace {

const char* Describe(tilekit::TileHint::Status status) {
  using Status = tilekit::TileHint::Status;
  if (status == Status::kSent) return "sent";
  if (status == Status::kUnchanged) return "unchanged";
  return status == Status::kSkipped ? "skipped" : "failed";
}

VkExtent2D ParseSize(const char* text) {
  VkExtent2D size{};
  if (std::sscanf(text, "%ux%u", &size.width, &size.height) != 2 || size.width == 0 || size.height == 0)
    throw std::runtime_error("Give sizes such as 1680x1760.");
  return size;
}

}  // namespace

int main(int count, char** arguments) {
  try {
    Engine engine;
    engine.start();
    tilekit::TileHint hint(vkGetDeviceProcAddr, engine.device, xrGetInstanceProcAddr, engine.xr, engine.session);
    for (int index = 1; index < count; index++) {
      engine.resize(ParseSize(arguments[index]));
      for (int frame = 0; frame < 2; frame++) {
        std::printf("%s: %s\n", arguments[index], Describe(hint.update(engine.framebuffer)));
        engine.frame([] {});
      }
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
