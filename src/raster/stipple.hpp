// Line stipple. It is applied to quads on the host, so it needs no variant of a fragment program.
#pragma once

#include "raster/quad_list.hpp"
#include "raster/run.hpp"

namespace tuff::raster {

using program::LineRuler;

inline constexpr uint32_t kStipplePatternBits = 16;

// Takes away the samples that lie in the pattern's gaps.
void applyStipple(const Run& run, const Rect& tile, const std::byte* vertices,
                  const program::TriangleSetup* setups, QuadList& quads);

}  // namespace tuff::raster
