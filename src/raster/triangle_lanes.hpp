// Sixteen triangles at once: what culling and setup both work out.
#pragma once

#include <algorithm>
#include <array>

#include "raster/run.hpp"

namespace tuff::raster {

using program::kSubPixelBits;

// Unlike a Rect's, all four edges lie inside.
struct PixelBounds {
  Ints left;
  Ints top;
  Ints right;
  Ints bottom;
};

struct TriangleLanes {
  std::array<Ints, 3> x;
  std::array<Ints, 3> y;
  std::array<Floats, 3> z;
  std::array<Floats, 3> inverseW;
};

// Reads sixteen triangles.
TUFF_KERNEL TriangleLanes loadTriangles(const Triangle* triangles, const std::byte* vertices) {
  TriangleLanes lanes;
#pragma GCC unroll 3
  for (uint32_t corner = 0; corner < 3; ++corner) {
    const Columns position =
        loadRows([&](uint32_t lane) { return vertices + triangles[lane].vertices[corner]; });
    lanes.x[corner] = position[0];
    lanes.y[corner] = position[1];
    lanes.z[corner] = asFloats(position[2]);
    lanes.inverseW[corner] = asFloats(position[3]);
  }
  return lanes;
}

// a * d - b * c, exactly.
TUFF_KERNEL Doubles determinant(Ints a, Ints b, Ints c, Ints d) {
  return convert<Doubles>(a) * convert<Doubles>(d) - convert<Doubles>(b) * convert<Doubles>(c);
}

// In square sub-pixels. It is positive for a triangle that runs clockwise on the screen.
TUFF_KERNEL Floats doubledArea(const TriangleLanes& lanes) {
  const auto& [x, y, z, inverseW] = lanes;
  return convert<Floats>(determinant(x[1] - x[0], x[2] - x[0], y[1] - y[0], y[2] - y[0]));
}

// The least and the greatest of the pattern's coordinates, in sub-pixels.
struct SampleSpread {
  explicit SampleSpread(const program::SamplePattern& pattern) {
    constexpr uint32_t kShift = kSubPixelBits - program::kSampleGridBits;
    for (uint32_t sample = 0; sample < pattern.count; ++sample) {
      least = std::min({least, pattern.x[sample] << kShift, pattern.y[sample] << kShift});
      greatest = std::max({greatest, pattern.x[sample] << kShift, pattern.y[sample] << kShift});
    }
  }

  int32_t least = 1 << kSubPixelBits;
  int32_t greatest = 0;
};

TUFF_KERNEL Ints firstPixel(const std::array<Ints, 3>& corners, SampleSpread spread) {
  const Ints least = minimum(minimum(corners[0], corners[1]), corners[2]);
  return ((least - (spread.greatest + 1)) >> kSubPixelBits) + 1;
}

// The fill rule leaves out a sample that lies exactly on the right or bottom bound.
TUFF_KERNEL Ints lastPixel(const std::array<Ints, 3>& corners, SampleSpread spread) {
  const Ints greatest = maximum(maximum(corners[0], corners[1]), corners[2]);
  return (greatest - (spread.least + 1)) >> kSubPixelBits;
}

// The pixels of the scissor that have a sample in the bounding box.
TUFF_KERNEL PixelBounds boundsOf(const TriangleLanes& lanes, SampleSpread spread,
                                 const Rect& scissor) {
  return {maximum(firstPixel(lanes.x, spread), splat(scissor.left)),
          maximum(firstPixel(lanes.y, spread), splat(scissor.top)),
          minimum(lastPixel(lanes.x, spread), splat(scissor.right - 1)),
          minimum(lastPixel(lanes.y, spread), splat(scissor.bottom - 1))};
}

TUFF_KERNEL uint32_t emptyLanes(const PixelBounds& bounds) {
  return signBits((bounds.right - bounds.left) | (bounds.bottom - bounds.top));
}

}  // namespace tuff::raster
