#include "raster/quad_list.hpp"

#include <algorithm>
#include <cstring>

namespace tuff::raster {
namespace {

using program::kGroupQuads;

// The quads of one triangle are all in different places. Looking at more than one group keeps the
// branch predictable among small triangles.
bool beginsLongTriangle(const QuadPlace* places, uint32_t count) {
  const uint16_t setup = places[0].setup;
  return count >= 2 * kGroupQuads && places[2 * kGroupQuads - 1].setup == setup &&
         ((places[1].setup ^ setup) | (places[2].setup ^ setup) | (places[3].setup ^ setup)) == 0;
}

void fillUp(QuadGroup& group, uint32_t size) {
  QuadPlace filler = group.places[0];
  filler.quad |= program::kFillerQuad;
  for (uint32_t slot = size; slot < kGroupQuads; ++slot) {
    group.places[slot] = filler;
    group.coverage[slot] = 0;
  }
}

}  // namespace

void QuadList::assign(std::span<const QuadGroup> groups) {
  uint32_t kept = 0;
  for (const QuadGroup& group : groups) {
    for (uint32_t slot = 0; slot < kGroupQuads; ++slot) {
      const uint32_t covered = group.coverage[slot];
      places[kept] = group.places[slot];
      coverage[kept] = covered;
      kept += covered != 0 ? 1 : 0;
    }
  }
  count = kept;
}

// A quad skips a group only for a quad that is in it. So no group is fuller than the one before
// it, and the full ones come first.
std::span<QuadGroup> QuadPacker::pack(const QuadList& quads, QuadGroup* groups) {
  if (nextGroup_ > INT32_MAX - QuadList::kCapacity) {
    firstFreeGroup_.fill(0);
    nextGroup_ = 0;
  }
  const uint32_t count = quads.count;
  const auto base = static_cast<int32_t>(nextGroup_);
  std::fill_n(sizes_.begin(), count + 1, 0);
  int32_t firstOpen = 0;
  for (uint32_t index = 0; index < count;) {
    if (beginsLongTriangle(&quads.places[index], count - index) && sizes_[firstOpen] == 0) {
      QuadGroup& group = groups[firstOpen++];
      std::memcpy(&group.places, &quads.places[index], sizeof(group.places));
      std::memcpy(&group.coverage, &quads.coverage[index], sizeof(group.coverage));
      index += kGroupQuads;
      continue;
    }
    const QuadPlace place = quads.places[index];
    uint32_t& firstFree = firstFreeGroup_[place.quad];
    const int32_t chosen = std::max(firstOpen, static_cast<int32_t>(firstFree) - base);
    const uint32_t slot = sizes_[chosen];
    sizes_[chosen] = slot + 1;
    groups[chosen].places[slot] = place;
    groups[chosen].coverage[slot] = quads.coverage[index];
    firstFree = base + chosen + 1;
    firstOpen += static_cast<int32_t>((slot + 1) / kGroupQuads);
    ++index;
  }
  uint32_t end = firstOpen;
  for (; sizes_[end] != 0; ++end) {
    fillUp(groups[end], sizes_[end]);
  }
  nextGroup_ += end;
  return {groups, end};
}

}  // namespace tuff::raster
