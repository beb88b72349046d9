#include "raster/triangle_setup.hpp"

#include "raster/depth_bias.hpp"
#include "raster/triangle_lanes.hpp"

namespace tuff::raster {
namespace {

using program::kSampleGridBits;
using program::TriangleSetup;

constexpr float kSubPixels = 1 << kSubPixelBits;

struct GradientLanes {
  Floats atCorner;
  Floats perX;
  Floats perY;
};

// Of `sum + a * b + c * d`. Narrow multiplications are the cheap ones, and cannot overflow.
TUFF_KERNEL Ints lowByteOfProducts(Ints sum, Ints a, Ints b, Ints c, Ints d) {
  using Halves = uint16_t __attribute__((vector_size(sizeof(Ints))));
  const Halves products = reinterpret_cast<Halves>(a) * reinterpret_cast<Halves>(b) +
                          reinterpret_cast<Halves>(c) * reinterpret_cast<Halves>(d);
  return reinterpret_cast<Ints>(products + reinterpret_cast<Halves>(sum)) & 0xff;
}

// Stores the edge from corner `from` to the next. Gives the edge function, in square sub-pixels.
// `flip` is -1 for triangles that run counter-clockwise.
TUFF_KERNEL GradientLanes setUpEdge(const TriangleLanes& lanes, uint32_t from, Ints flip,
                                    const program::SamplePattern& pattern, EdgeLanes& edge) {
  const uint32_t to = (from + 1) % 3;
  const Ints perX = ((lanes.y[from] - lanes.y[to]) ^ flip) - flip;
  const Ints perY = ((lanes.x[to] - lanes.x[from]) ^ flip) - flip;
  const Doubles exact = determinant(-perX, perY, lanes.y[from], lanes.x[from]);
  // Only top and left edges own the samples that lie on them.
  const Ints bias = (perX * 2 - (perY > 0) - 1) >> 31;

  // A step of one pixel changes the function by a multiple of 256, so its low bits can be taken
  // apart.
  const Ints low = lowByteOfProducts(bias, -perX, lanes.x[from], -perY, lanes.y[from]);
  const Doubles high = (exact + convert<Doubles>(bias - low)) * double{1 / kSubPixels};
  // An edge that is further away has one sign all over the tile.
  const Doubles far = Doubles{} + 0x1p30;
  const Ints atCorner = convert<Ints>(minimum(maximum(high, -far), far));

  store(&edge.perX, perX);
  store(&edge.perY, perY);
  store(&edge.atCorner, atCorner);
  const Ints fraction = low >> (kSubPixelBits - kSampleGridBits);
  for (uint32_t sample = 0; sample < pattern.count; ++sample) {
    const Ints step = pattern.count == 1
                          ? (perX + perY) << (kSampleGridBits - 1)
                          : perX * int32_t{pattern.x[sample]} + perY * int32_t{pattern.y[sample]};
    store(&edge.atSample[sample], atCorner + ((fraction + step) >> kSampleGridBits));
  }
  return {convert<Floats>(exact), convert<Floats>(perX) * kSubPixels,
          convert<Floats>(perY) * kSubPixels};
}

TUFF_KERNEL GradientLanes scaled(const GradientLanes& gradient, Floats factor) {
  return {gradient.atCorner * factor, gradient.perX * factor, gradient.perY * factor};
}

// `second` and `third` are the weights of those corners on the screen.
TUFF_KERNEL GradientLanes gradientOf(const std::array<Floats, 3>& values,
                                     const GradientLanes& second, const GradientLanes& third) {
  const GradientLanes a = scaled(second, values[1] - values[0]);
  const GradientLanes b = scaled(third, values[2] - values[0]);
  return {values[0] + (a.atCorner + b.atCorner), a.perX + b.perX, a.perY + b.perY};
}

TUFF_KERNEL void storeGradient(program::Gradient& first, const GradientLanes& gradient,
                               Ints extra) {
  storeRows(reinterpret_cast<std::byte*>(&first), sizeof(TriangleSetup),
            {asInts(gradient.atCorner), asInts(gradient.perX), asInts(gradient.perY), extra});
}

TUFF_KERNEL void setUp(const Run& run, const Rect& tile, const Triangle* triangles,
                       const std::byte* vertices, TriangleEdges& edges, TriangleSetup* setups) {
  TriangleLanes lanes = loadTriangles(triangles, vertices);
#pragma GCC unroll 3
  for (uint32_t corner = 0; corner < 3; ++corner) {
    lanes.x[corner] -= tile.left << kSubPixelBits;
    lanes.y[corner] -= tile.top << kSubPixelBits;
  }
  const PixelBounds bounds = boundsOf(lanes, SampleSpread(*run.pattern),
                                      (run.scissor & tile).relativeTo(tile.left, tile.top));
  store(&edges.left, bounds.left);
  store(&edges.top, bounds.top);
  store(&edges.right, bounds.right);
  store(&edges.bottom, bounds.bottom);
  edges.lanesLeft &= ~emptyLanes(bounds);

  const Floats area = doubledArea(lanes);
  const Ints flip = asInts(area) >> 31;
  const Floats perArea = 1 / magnitude(area);
  const GradientLanes third =
      scaled(setUpEdge(lanes, 0, flip, *run.pattern, edges.edges[0]), perArea);
  setUpEdge(lanes, 1, flip, *run.pattern, edges.edges[1]);
  const GradientLanes second =
      scaled(setUpEdge(lanes, 2, flip, *run.pattern, edges.edges[2]), perArea);

  GradientLanes depth = gradientOf(lanes.z, second, third);
  if (const resource::Format* format = run.isFilled ? biasedFormat(run) : nullptr) {
    const Floats largest =
        maximum(maximum(magnitude(lanes.z[0]), magnitude(lanes.z[1])), magnitude(lanes.z[2]));
    depth.atCorner +=
        depthBias(run.state().rasterization.depthBias, *format, depth.perX, depth.perY, largest);
  }
  const Columns words = loadRows([&](uint32_t lane) { return triangles + lane; });
  storeGradient(setups->depth, depth, words[3]);
  storeGradient(setups->overW[0], gradientOf(lanes.inverseW, second, third), words[0]);
  storeGradient(setups->overW[1], scaled(second, lanes.inverseW[1]), words[1]);
  storeGradient(setups->overW[2], scaled(third, lanes.inverseW[2]), words[2]);
}

}  // namespace

void setUpTriangles(const Run& run, const Rect& tile, const Triangle* triangles,
                    const std::byte* vertices, TriangleEdges& edges, TriangleSetup* setups) {
  runOn<setUp>(run.unit, run, tile, triangles, vertices, edges, setups);
}

}  // namespace tuff::raster
