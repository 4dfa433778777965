// Works out where the resources of a plan go in tile memory, from the sizes that the driver gives at run time.
//
// It takes the tables of any header that `tilekit plan --cpp` writes, calls no Vulkan function, and needs only C++17.
// examples/host/plan_memory.h shows the calls around it.
#ifndef TILEKIT_TILE_LAYOUT_H_
#define TILEKIT_TILE_LAYOUT_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace tilekit {

// The members of a resource's VkTileMemoryRequirementsQCOM. A size of 0 keeps it out of tile memory.
struct TileNeeds {
  uint64_t size = 0;
  uint64_t alignment = 1;
};

struct TileLayout {
  struct Place {
    uint32_t allocation;  // A position in `allocations`.
    uint64_t offset;
  };
  struct Binding {
    std::optional<uint32_t> allocation;  // Empty where the pass binds nothing.
    uint64_t reserve = 0;                // For its VkTileMemorySizeInfoQCOM.
  };

  // In the order of kImages and kBuffers. One with no place goes in ordinary memory.
  std::vector<std::optional<Place>> images, buffers;
  // The sizes to allocate from the tile heap.
  std::vector<uint64_t> allocations;
  // In the order of kPasses.
  std::vector<Binding> passes;
};

namespace layout_detail {

template <typename Placement>
struct Block {
  Placement planned;
  TileNeeds needs;
  bool isChosen = false;
  uint64_t offset = 0;

  uint64_t end() const { return offset + needs.size; }
};

// Gives each chosen block in turn the lowest offset at which it meets none that it may not share a range with.
template <typename Block>
bool Stack(const std::vector<Block*>& order, uint64_t room) {
  std::vector<const Block*> byOffset;
  for (Block* block : order) {
    if (!block->isChosen) continue;
    const uint64_t step = std::max<uint64_t>(block->needs.alignment, 1);
    block->offset = 0;
    for (const Block* other : byOffset) {
      if (other->offset >= block->end()) break;
      if (!MayShare(block->planned, other->planned))
        block->offset = std::max(block->offset, (other->end() + step - 1) / step * step);
    }
    if (block->end() > room) return false;
    const auto isLower = [](const Block* a, const Block* b) { return a->offset < b->offset; };
    byOffset.insert(std::upper_bound(byOffset.begin(), byOffset.end(), block, isLower), block);
  }
  return true;
}

template <typename Block, typename Before>
std::vector<Block*> Sorted(std::vector<Block>& blocks, Before before) {
  std::vector<Block*> order;
  order.reserve(blocks.size());
  for (Block& block : blocks) order.push_back(&block);
  // Ties keep the plan's order. Clang warns of std::stable_sort with some releases of libstdc++.
  std::sort(order.begin(), order.end(),
            [&](const Block* a, const Block* b) { return before(*a, *b) || (!before(*b, *a) && a < b); });
  return order;
}

// Stacked in the order of the plan's own offsets, blocks of the planned sizes all fit. Where others do not, those that
// save the most are taken first.
template <typename Block>
void Choose(std::vector<Block>& blocks, uint64_t room) {
  const auto order = Sorted(blocks, [](const Block& a, const Block& b) { return a.planned.offset < b.planned.offset; });
  const auto fitsAlone = [room](const Block& block) { return block.needs.size > 0 && block.needs.size <= room; };
  for (Block& block : blocks) block.isChosen = fitsAlone(block);
  if (Stack(order, room)) return;
  for (Block& block : blocks) block.isChosen = false;
  const auto savesMore = [](const Block& a, const Block& b) { return a.planned.saving > b.planned.saving; };
  for (Block* block : Sorted(blocks, savesMore)) {
    block->isChosen = fitsAlone(*block);
    if (!Stack(order, room)) block->isChosen = false;
  }
  Stack(order, room);
}

}  // namespace layout_detail

// The needs go in the order of the plan's kImages and kBuffers, and one that is missing counts as a size of 0. `room`
// is the size of the tile heap, or less to leave more of it to the tiles.
template <typename Images, typename Buffers, typename Passes>
TileLayout LayOut(const Images& images, const Buffers& buffers, const Passes& passes,
                  const std::vector<TileNeeds>& imageNeeds, const std::vector<TileNeeds>& bufferNeeds, uint64_t room) {
  std::vector<layout_detail::Block<decltype(Images::value_type::placement)>> blocks;
  const auto add = [&](const auto& resources, const std::vector<TileNeeds>& needs) {
    size_t index = 0;
    for (const auto& resource : resources) {
      blocks.push_back({resource.placement, index < needs.size() ? needs[index] : TileNeeds{}});
      index++;
    }
  };
  add(images, imageNeeds);
  add(buffers, bufferNeeds);
  layout_detail::Choose(blocks, room);

  // A pass discards all that lies past what it binds, so its allocation must cover even what only waits through it.
  TileLayout layout;
  layout.passes.resize(passes.size());
  std::vector<uint32_t> planned;
  const auto allocationFor = [&](uint32_t inPlan) {
    const auto position = static_cast<uint32_t>(std::find(planned.begin(), planned.end(), inPlan) - planned.begin());
    if (position == planned.size()) planned.push_back(inPlan);
    layout.allocations.resize(planned.size());
    return position;
  };
  for (size_t index = 0; index < blocks.size(); index++) {
    const auto& block = blocks[index];
    auto& place = (index < images.size() ? layout.images : layout.buffers).emplace_back();
    if (!block.isChosen) continue;
    place = TileLayout::Place{allocationFor(block.planned.allocation), block.offset};
    for (uint32_t pass = block.planned.firstPass; pass <= block.planned.lastPass; pass++) {
      const uint32_t allocation = allocationFor(passes[pass].allocation);
      layout.passes[pass].allocation = allocation;
      layout.allocations[allocation] = std::max(layout.allocations[allocation], block.end());
    }
  }
  for (TileLayout::Binding& pass : layout.passes) {
    if (pass.allocation) pass.reserve = layout.allocations[*pass.allocation];
  }
  return layout;
}

}  // namespace tilekit

#endif  // TILEKIT_TILE_LAYOUT_H_
