// A worker's private copy of one tile of each attachment, in the order of quads. An attachment is
// loaded or cleared when it is first needed, and written back only if it changed.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "base/arena.hpp"
#include "raster/pass.hpp"
#include "raster/rect.hpp"
#include "transfer/fill.hpp"

namespace tuff::raster {

using program::kPlaneCount;
using program::PlaneMask;

// A pass's attachments, by plane.
struct Planes {
  Planes() = default;
  explicit Planes(const Pass& pass);

  std::array<Attachment, kPlaneCount> attachments;
  std::array<transfer::FillPattern, kPlaneCount> clearPatterns;
  PlaneMask present = 0;
  PlaneMask cleared = 0;
  PlaneMask stored = 0;
  PlaneMask resolved = 0;
  PlaneMask readByShaders = 0;
};

template <class Visit>
void forEachBit(uint32_t bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) {
    visit(static_cast<uint32_t>(std::countr_zero(bits)));
  }
}

class TileMemory {
public:
  void beginPass(const Planes& planes);
  // `pixels` is the tile's part of the render area. The planes in `unclearedPlanes` have yet to get
  // their clear value.
  void beginTile(const Rect& pixels, uint32_t layer, PlaneMask unclearedPlanes);

  const std::array<std::byte*, kPlaneCount>& addresses() const { return addresses_; }

  void use(PlaneMask used, PlaneMask written) {
    if ((used & ~loaded_) != 0) {
      load(used & ~loaded_);
    }
    changed_ |= written;
  }

  void clear(uint32_t plane, const Rect& pixels, const transfer::FillPattern& pattern);
  void writeBack(PlaneMask planes);
  // Leaves the tile in the middle of a pass. Gives the planes that still have to be cleared.
  PlaneMask suspend();
  // Stores and resolves.
  void finish();

private:
  void load(PlaneMask planes);
  resource::Surface asRow(uint32_t plane) const;
  resource::Surface partOf(const resource::Surface& surface) const;

  const Planes* planes_ = nullptr;
  Arena memory_;
  std::array<std::byte*, kPlaneCount> addresses_{};
  std::byte* resolveBuffer_ = nullptr;
  Rect pixels_;
  Rect inTile_;
  uint32_t layer_ = 0;
  PlaneMask uncleared_ = 0;
  PlaneMask loaded_ = 0;
  PlaneMask changed_ = 0;
};

}  // namespace tuff::raster
