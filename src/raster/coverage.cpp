#include "raster/coverage.hpp"

#include <algorithm>
#include <bit>

namespace tuff::raster {
namespace {

using program::kGroupQuads;
using program::kTileQuadsAcross;

constexpr int32_t kBlockSize = 4;
// Up to this width and height, testing every block is cheaper than classifying them first.
constexpr int32_t kSmallSize = 12;
// From this many triangles on, it pays to test one pixel of each at a time.
constexpr int kFewestTiny = 4;

// A block is four quads, in the order of the pixels in a quad.
TUFF_KERNEL Ints laneX() {
  return Ints{0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
}

TUFF_KERNEL Ints laneY() {
  return Ints{0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};
}

constexpr std::array<int32_t, kGroupQuads> kQuadsInBlock = {0, 1, kTileQuadsAcross,
                                                            kTileQuadsAcross + 1};

// The coordinates are even.
template <class Int>
TUFF_KERNEL Int quadAt(Int x, Int y) {
  return y * int32_t{kTileQuadsAcross / 2} + (x >> 1);
}

struct SampleBits {
  uint32_t count;
  std::array<int32_t, program::kMaxSampleCount> bits;  // What each point of the pattern covers
  uint32_t fullQuad;
};

SampleBits sampleBitsOf(const Run& run) {
  const uint32_t sampleCount = run.variant().fragment->key().sampleCount;
  const uint32_t mask = run.state().multisample.sampleMask & lowBits(sampleCount);
  SampleBits samples{.count = run.pattern->count, .fullQuad = mask * 0x01010101};
  for (uint32_t sample = 0; sample < samples.count; ++sample) {
    samples.bits[sample] = static_cast<int32_t>(samples.count == 1 ? mask : mask & (1U << sample));
  }
  return samples;
}

class TriangleScanner {
public:
  TUFF_KERNEL TriangleScanner(const TriangleEdges& triangles, uint32_t lane,
                              const SampleBits& samples, QuadList& quads, uint32_t quadCount)
      : edges_(triangles.edges),
        lane_(lane),
        samples_(samples),
        quads_(quads),
        quadCount_(quadCount),
        setupBits_(static_cast<int32_t>((triangles.firstSetup + lane) << 16)),
        left_(triangles.left[lane]),
        top_(triangles.top[lane]),
        right_(triangles.right[lane]),
        bottom_(triangles.bottom[lane]),
        inBlock_{stepsInBlock(edges_[0]), stepsInBlock(edges_[1]), stepsInBlock(edges_[2])} {}

  // Gives the list's new count.
  TUFF_KERNEL uint32_t scan() {
    const bool isSmall = right_ - left_ < kSmallSize && bottom_ - top_ < kSmallSize;
    for (int32_t y = top_ & ~1; y <= bottom_; y += kBlockSize) {
      if (!isSmall) {
        scanWideRow(y);
        continue;
      }
      for (int32_t x = left_ & ~1; x <= right_; x += kBlockSize) {
        addPartialBlock(x, y);
      }
    }
    return quadCount_;
  }

private:
  TUFF_KERNEL Ints stepsInBlock(const EdgeLanes& edge) const {
    return laneX() * edge.perX[lane_] + laneY() * edge.perY[lane_];
  }

  TUFF_KERNEL Ints edgeAt(uint32_t edge, int32_t x, int32_t y) const {
    return inBlock_[edge] + (x * edges_[edge].perX[lane_] + y * edges_[edge].perY[lane_]);
  }

  TUFF_KERNEL int32_t placeAt(int32_t x, int32_t y) const { return setupBits_ + quadAt(x, y); }

  // Each lane classifies one block of the row.
  TUFF_KERNEL void scanWideRow(int32_t y) {
    const int32_t firstX = left_ & ~1;
    const Ints x = laneIndices() * kBlockSize + firstX;
    Ints outside = right_ - x;
    Ints cut = (x - left_) | (right_ - (kBlockSize - 1) - x) |
               ((y - top_) | (bottom_ - (kBlockSize - 1) - y));
#pragma GCC unroll 3
    for (const EdgeLanes& edge : edges_) {
      const int32_t perX = edge.perX[lane_];
      const int32_t perY = edge.perY[lane_];
      // Lanes beyond the bounds are held back, where they could overflow.
      const Ints atCorner = minimum(x, splat(right_)) * perX + (y * perY + edge.atCorner[lane_]);
      outside |= atCorner + ((std::max(perX, 0) + std::max(perY, 0)) * kBlockSize + 1);
      cut |= atCorner + (std::min(perX, 0) + std::min(perY, 0)) * kBlockSize;
    }
    const uint32_t partial = signBits(cut);
    for (uint32_t blocks = signBits(~outside); blocks != 0; blocks &= blocks - 1) {
      const int32_t block = std::countr_zero(blocks);
      if (((partial >> block) & 1) != 0) {
        addPartialBlock(firstX + block * kBlockSize, y);
      } else {
        addFullBlock(firstX + block * kBlockSize, y);
      }
    }
  }

  TUFF_KERNEL void addFullBlock(int32_t x, int32_t y) {
    store(&quads_.places[quadCount_], load<Row>(&kQuadsInBlock) + placeAt(x, y));
    store(&quads_.coverage[quadCount_], Row{} + static_cast<int32_t>(samples_.fullQuad));
    quadCount_ += kGroupQuads;
  }

  TUFF_KERNEL void addPartialBlock(int32_t blockX, int32_t blockY) {
    const Ints x = laneX() + blockX;
    const Ints y = laneY() + blockY;
    const Ints outside = (x - left_) | (right_ - x) | (y - top_) | (bottom_ - y);
    const std::array values = {edgeAt(0, blockX, blockY), edgeAt(1, blockX, blockY),
                               edgeAt(2, blockX, blockY)};
    Ints covered{};
    for (uint32_t sample = 0; sample < samples_.count; ++sample) {
      const Ints missed = outside | (values[0] + edges_[0].atSample[sample][lane_]) |
                          (values[1] + edges_[1].atSample[sample][lane_]) |
                          (values[2] + edges_[2].atSample[sample][lane_]);
      covered |= ~(missed >> 31) & samples_.bits[sample];
    }
    std::array<uint32_t, kGroupQuads> coverage;
    store(&coverage, convert<Bytes>(covered));
    const int32_t firstPlace = placeAt(blockX, blockY);
#pragma GCC unroll 4
    for (uint32_t quad = 0; quad < kGroupQuads; ++quad) {
      store(&quads_.places[quadCount_], firstPlace + kQuadsInBlock[quad]);
      quads_.coverage[quadCount_] = coverage[quad];
      quadCount_ += coverage[quad] != 0 ? 1 : 0;
    }
  }

  const std::array<EdgeLanes, 3>& edges_;
  uint32_t lane_;
  const SampleBits& samples_;
  QuadList& quads_;
  uint32_t quadCount_;
  int32_t setupBits_;
  int32_t left_;
  int32_t top_;
  int32_t right_;
  int32_t bottom_;
  std::array<Ints, 3> inBlock_;
};

// When each triangle fits in one block, a lane takes a triangle and not a pixel.
class TinyScanner {
public:
  TUFF_KERNEL explicit TinyScanner(const TriangleEdges& triangles)
      : triangles_(triangles),
        x_(load<Ints>(&triangles.left) & ~1),
        y_(load<Ints>(&triangles.top) & ~1),
        right_(load<Ints>(&triangles.right) - x_),
        bottom_(load<Ints>(&triangles.bottom) - y_) {}

  TUFF_KERNEL bool fits() const {
    const uint32_t large = signBits((kBlockSize - 1 - right_) | (kBlockSize - 1 - bottom_));
    return (large & triangles_.lanesLeft) == 0;
  }

  // For patterns of one point.
  TUFF_KERNEL void scan(const SampleBits& samples, QuadList& quads) const {
    const Ints firstPlace =
        ((laneIndices() + static_cast<int32_t>(triangles_.firstSetup)) << 16) + quadAt(x_, y_);
    const Columns missed = missedPixels();
    const Ints isUsed = -((static_cast<int32_t>(triangles_.lanesLeft) >> laneIndices()) & 1);
    Columns covered;
#pragma GCC unroll 4
    for (uint32_t quad = 0; quad < kGroupQuads; ++quad) {
      covered[quad] = ~missed[quad] & isUsed & static_cast<int32_t>(samples.fullQuad);
    }
    std::array<int32_t, kLaneCount * kGroupQuads> coverage;
    PerLane<int32_t> places;
    storeRows(reinterpret_cast<std::byte*>(&coverage), sizeof(Row), covered);
    store(&places, firstPlace);
    uint64_t found = 0;
#pragma GCC unroll 4
    for (uint32_t first = 0; first < coverage.size(); first += kLaneCount) {
      found |= uint64_t{signBits(load<Ints>(&coverage[first]) != 0)} << first;
    }
    uint32_t count = quads.count;
    for (; found != 0; found &= found - 1, ++count) {
      const uint32_t index = std::countr_zero(found);
      store(&quads.places[count], places[index / kGroupQuads] + kQuadsInBlock[index % kGroupQuads]);
      quads.coverage[count] = coverage[index];
    }
    quads.count = count;
  }

private:
  // For each quad of the block, a full byte for each pixel that is not covered.
  TUFF_KERNEL Columns missedPixels() const {
    std::array<Ints, 3> perX;
    std::array<Ints, 3> perY;
    std::array<Ints, 3> atRow;
#pragma GCC unroll 3
    for (uint32_t edge = 0; edge < 3; ++edge) {
      perX[edge] = load<Ints>(&triangles_.edges[edge].perX);
      perY[edge] = load<Ints>(&triangles_.edges[edge].perY);
      atRow[edge] =
          load<Ints>(&triangles_.edges[edge].atSample) + perX[edge] * x_ + perY[edge] * y_;
    }
    const Ints left = load<Ints>(&triangles_.left) - x_;
    const Ints top = load<Ints>(&triangles_.top) - y_;
    Columns missed{};
#pragma GCC unroll 4
    for (int32_t y = 0; y < kBlockSize; ++y) {
      std::array<Ints, 3> values = atRow;
#pragma GCC unroll 4
      for (int32_t x = 0; x < kBlockSize; ++x) {
        const Ints outside = (x - left) | (right_ - x) | (y - top) | (bottom_ - y);
        const auto pixelByte = static_cast<int32_t>(0xffU << 8 * (y % 2 * 2 + x % 2));
        missed[y / 2 * 2 + x / 2] |=
            ((outside | values[0] | values[1] | values[2]) >> 31) & pixelByte;
        values = {values[0] + perX[0], values[1] + perX[1], values[2] + perX[2]};
      }
      atRow = {atRow[0] + perY[0], atRow[1] + perY[1], atRow[2] + perY[2]};
    }
    return missed;
  }

  const TriangleEdges& triangles_;
  Ints x_;
  Ints y_;
  Ints right_;  // From the block's corner
  Ints bottom_;
};

TUFF_KERNEL void cover(const SampleBits& samples, TriangleEdges& triangles, QuadList& quads) {
  const TinyScanner tiny(triangles);
  if (samples.count == 1 && std::popcount(triangles.lanesLeft) >= kFewestTiny && tiny.fits()) {
    tiny.scan(samples, quads);
    triangles.lanesLeft = 0;
    return;
  }
  uint32_t lanes = triangles.lanesLeft;
  uint32_t quadCount = quads.count;
  for (; lanes != 0 && quadCount < QuadList::kBatchQuads; lanes &= lanes - 1) {
    quadCount =
        TriangleScanner(triangles, std::countr_zero(lanes), samples, quads, quadCount).scan();
  }
  triangles.lanesLeft = lanes;
  quads.count = quadCount;
}

}  // namespace

void coverTriangles(const Run& run, TriangleEdges& triangles, QuadList& quads) {
  runOn<cover>(run.unit, sampleBitsOf(run), triangles, quads);
}

}  // namespace tuff::raster
