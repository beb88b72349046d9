// One QuadGroup as the IR sees it: each lane is a pixel, with its triangle and its texels.
#pragma once

#include <vector>

#include "ir/memory.hpp"
#include "program/graphics/fragment_key.hpp"
#include "program/graphics/sample_pattern.hpp"

namespace tuff::program {

// In pixels.
struct Point {
  ir::F32 x;
  ir::F32 y;
};

// Indices of samples: all of them, or the one that is being shaded.
using Samples = std::vector<ir::U32>;

class QuadLanes {
public:
  // The pointers are to FragmentArguments and to the QuadGroup.
  QuadLanes(const FragmentKey& key, const ir::Pointer& arguments, const ir::Pointer& group);

  const FragmentKey& key() const { return key_; }
  const ir::Pointer& arguments() const { return arguments_; }
  // The draw's GraphicsState.
  ir::Pointer state() const;

  ir::U32 loadCoverage() const;
  void storeCoverage(ir::U32 coverage) const;
  Samples allSamples() const;

  // These points are measured from the pixel's corner.
  static Point center() { return {0.5F, 0.5F}; }
  Point samplePoint(ir::U32 sample) const;
  Point inTile(Point inPixel) const;

  ir::F32 depthAt(Point inPixel) const;
  // A member of TriangleSetup::overW.
  ir::F32 overWAt(uint32_t index, Point inPixel) const;
  ir::Pointer vertex(uint32_t corner, uint32_t rowOffsetBytes = 0) const;
  ir::Bool isBackFacing() const;
  ir::U32 primitiveId() const;

  ir::Pointer texel(uint32_t plane, ir::U32 sample) const;

private:
  ir::F32 evaluate(const ir::Pointer& gradient, Point inPixel) const;
  ir::Pointer overW(uint32_t index) const;
  ir::Pointer coveragePointer() const;
  ir::U32 primitiveWord() const;

  const FragmentKey& key_;
  ir::Pointer arguments_;
  ir::Pointer group_;
  ir::Pointer setup_;
  ir::U32 memoryQuad_;
  Point center_;
};

inline ir::Bool covers(ir::U32 coverage, ir::U32 sample) {
  return (coverage & (1 << sample)) != 0;
}

}  // namespace tuff::program
