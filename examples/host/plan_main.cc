// Renders from any header that `tilekit plan --cpp` writes: `plan_host SHADER_FOLDER [SCALE]`, at SCALE times the
// planned resolution. docs/tile-memory.md says how to build it.
//
// Each image is drawn in its first pass and sampled in its last, once as planned and once in ordinary memory. If two
// images overlapped, or a pass bound too little, the two pictures would differ.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "plan_memory.h"
#include "plan_painter.h"

namespace {

using Pictures = std::vector<std::vector<uint8_t>>;

// The painter's shaders are for plain images, and it takes a format that cannot blend to be one of integers.
bool CanDraw(const Device& device, const plan::Image& image) {
  VkFormatProperties format{};
  vkGetPhysicalDeviceFormatProperties(device.physical, image.format, &format);
  const bool holdsFloats = (format.optimalTilingFeatures & (VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT |
                                                            VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)) != 0;
  const bool isAttachment =
      (image.usage & (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)) != 0;
  return holdsFloats && isAttachment && (image.usage & VK_IMAGE_USAGE_SAMPLED_BIT) != 0 && image.arrayLayers == 1 &&
         image.samples == VK_SAMPLE_COUNT_1_BIT;
}

// With no `memory`, nothing is in tile memory. An image that is not drawn has an empty picture.
Pictures Render(Device& device, Painter& painter, const std::vector<VkExtent2D>& extents, const PlannedMemory* memory) {
  std::vector<Target> targets(plan::kImages.size());
  std::vector<Target> thumbnails(targets.size());
  std::vector<uint32_t> drawn;
  for (uint32_t index = 0; index < targets.size(); index++) {
    const plan::Image& image = plan::kImages[index];
    if (!CanDraw(device, image)) continue;
    drawn.push_back(index);
    const bool isPlaced = memory != nullptr && memory->layout.images[index];
    targets[index] =
        isPlaced ? Target{memory->images[index], image.format, extents[index], image.usage}
                 : device.createOrdinaryTarget(image.format, extents[index], image.usage & ~plan::kTileMemoryUsage);
  }

  const auto record = [&](size_t pass) {
    if (memory != nullptr) memory->bindFor(pass);
    const VkDeviceSize reserve = memory != nullptr ? memory->layout.passes[pass].reserve : 0;
    for (const uint32_t index : drawn) {
      if (plan::kImages[index].placement.firstPass == pass) painter.drawPattern(targets[index], index, reserve);
    }
    for (const uint32_t index : drawn) {
      if (plan::kImages[index].placement.lastPass == pass)
        thumbnails[index] = painter.drawThumbnail(targets[index], reserve);
    }
  };
  for (size_t pass = 0; pass < plan::kPasses.size();) {
    const uint32_t batch = plan::kPasses[pass].batch;
    device.submit([&] {
      for (; pass < plan::kPasses.size() && plan::kPasses[pass].batch == batch; pass++) record(pass);
    });
  }

  Pictures pictures(targets.size());
  for (const uint32_t index : drawn) pictures[index] = painter.read(thumbnails[index]);
  return pictures;
}

std::vector<VkExtent2D> ExtentsAt(double scale) {
  const auto scaled = [scale](uint32_t length) {
    return static_cast<uint32_t>(std::max(1L, std::lround(length * scale)));
  };
  std::vector<VkExtent2D> extents;
  extents.reserve(plan::kImages.size());
  for (const plan::Image& image : plan::kImages)
    extents.push_back({scaled(image.extent.width), scaled(image.extent.height)});
  return extents;
}

std::string Describe(const std::optional<tilekit::TileLayout::Place>& place) {
  return place ? "at offset " + std::to_string(place->offset) : "left out";
}

bool Run(const std::string& shaderFolder, double scale) {
  Device device;
  device.start();
  const std::vector<VkExtent2D> extents = ExtentsAt(scale);
  const PlannedMemory memory(device, extents);

  Painter painter(device, shaderFolder);
  const Pictures expected = Render(device, painter, extents, nullptr);
  const Pictures planned = Render(device, painter, extents, &memory);
  for (size_t index = 0; index < planned.size(); index++) {
    const char* verdict = planned[index] == expected[index] ? "the same as in ordinary memory" : "DIFFERENT";
    std::printf("%s: %s; %s\n", plan::kImages[index].name, planned[index].empty() ? "not drawn" : verdict,
                Describe(memory.layout.images[index]).c_str());
  }
  size_t index = 0;
  for (const plan::Buffer& buffer : plan::kBuffers)
    std::printf("%s: not drawn; %s\n", buffer.name, Describe(memory.layout.buffers[index++]).c_str());
  return planned == expected;
}

}  // namespace

int main(int count, char** arguments) {
  try {
    return Run(count > 1 ? arguments[1] : ".", count > 2 ? std::stod(arguments[2]) : 1) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
