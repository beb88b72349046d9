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

// A block is four quads, in the order of the pixels in a quad.
TUFF_KERNEL Ints laneX() {
  return Ints{0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
}

TUFF_KERNEL Ints laneY() {
  return Ints{0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};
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
        bottom_(triangles.bottom[lane]) {}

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
  TUFF_KERNEL Ints edgeAt(uint32_t edge, Ints x, Ints y) const {
    return x * edges_[edge].perX[lane_] + y * edges_[edge].perY[lane_];
  }

  TUFF_KERNEL Row placesAt(int32_t x, int32_t y) const {
    const Row offsets = {0, 1, kTileQuadsAcross, kTileQuadsAcross + 1};
    return offsets + (setupBits_ + y * int32_t{kTileQuadsAcross / 2} + (x >> 1));
  }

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
    store(&quads_.places[quadCount_], placesAt(x, y));
    store(&quads_.coverage[quadCount_], Row{} + static_cast<int32_t>(samples_.fullQuad));
    quadCount_ += kGroupQuads;
  }

  TUFF_KERNEL void addPartialBlock(int32_t blockX, int32_t blockY) {
    const Ints x = laneX() + blockX;
    const Ints y = laneY() + blockY;
    const Ints outside = (x - left_) | (right_ - x) | (y - top_) | (bottom_ - y);
    const std::array values = {edgeAt(0, x, y), edgeAt(1, x, y), edgeAt(2, x, y)};
    Ints covered{};
    for (uint32_t sample = 0; sample < samples_.count; ++sample) {
      const Ints missed = outside | (values[0] + edges_[0].atSample[sample][lane_]) |
                          (values[1] + edges_[1].atSample[sample][lane_]) |
                          (values[2] + edges_[2].atSample[sample][lane_]);
      covered |= ~(missed >> 31) & samples_.bits[sample];
    }
    const Row coverage = reinterpret_cast<Row>(convert<Bytes>(covered));
    const Row places = placesAt(blockX, blockY);
#pragma GCC unroll 4
    for (uint32_t quad = 0; quad < kGroupQuads; ++quad) {
      store(&quads_.places[quadCount_], int32_t{places[quad]});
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
};

TUFF_KERNEL void cover(const SampleBits& samples, TriangleEdges& triangles, QuadList& quads) {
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
