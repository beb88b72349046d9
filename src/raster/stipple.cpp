#include "raster/stipple.hpp"

#include <algorithm>

namespace tuff::raster {
namespace {

using program::kTileQuadsAcross;

constexpr float kGridStep = 1.0F / (1 << program::kSampleGridBits);

uint32_t gapsInPixel(const Run& run, const LineRuler& ruler, int32_t x, int32_t y) {
  const program::LineStipple& stipple = run.state().rasterization.lineStipple;
  const program::SamplePattern& pattern = *run.pattern;
  uint32_t gaps = 0;
  for (uint32_t sample = 0; sample < pattern.count; ++sample) {
    const float counter =
        (static_cast<float>(x) + pattern.x[sample] * kGridStep - ruler.originX) * ruler.perX +
        (static_cast<float>(y) + pattern.y[sample] * kGridStep - ruler.originY) * ruler.perY;
    const auto steps = static_cast<uint32_t>(minimum(maximum(counter, 0.0F), 0x1p20F));
    const uint32_t bit = steps / std::max(stipple.factor, 1U) % kStipplePatternBits;
    gaps |= (~stipple.pattern >> bit & 1) << sample;
  }
  // A single point stands for all samples.
  return pattern.count == 1 ? gaps * 0xff : gaps;
}

}  // namespace

void applyStipple(const Run& run, const Rect& tile, const std::byte* vertices,
                  const program::TriangleSetup* setups, QuadList& quads) {
  for (uint32_t index = 0; index < quads.count; ++index) {
    const QuadPlace place = quads.places[index];
    const auto ruler = load<LineRuler>(vertices + setups[place.setup].overW[0].extra +
                                       run.variant().layout.rowAfterVaryings(program::kStippleRow));
    for (uint32_t pixel = 0; pixel < program::kQuadLanes; ++pixel) {
      const int32_t x = tile.left + place.quad % kTileQuadsAcross * 2 + pixel % 2;
      const int32_t y = tile.top + place.quad / kTileQuadsAcross * 2 + pixel / 2;
      quads.coverage[index] &= ~(gapsInPixel(run, ruler, x, y) << (pixel * 8));
    }
  }
}

}  // namespace tuff::raster
