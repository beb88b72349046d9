// Takes shaded primitives from the last stage before the rasteriser, and bins them. It does not
// know which stage that is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/shaper.hpp"

namespace tuff::raster {

// What primitives can be drawn into.
struct RenderTarget {
  Rect area;
  uint32_t layerCount = 1;
};

// Primitives of one kind, repeated for some instances.
struct Primitives {
  const QueuedDraw* draw;
  uint32_t viewIndex;
  ShadedVertices vertices;
  uint32_t vertexCount;  // Of one instance
  uint32_t instanceCount;
  const uint16_t* corners;  // Of one instance; they count from its first vertex
  uint32_t cornersEach;
  uint32_t count;
  uint32_t firstId;
  const uint32_t* ids;         // One for each primitive, or null if they count up from `firstId`
  const bool* continuesStrip;  // For each stippled line that comes straight from assembly
};

class PrimitiveSink {
public:
  explicit PrimitiveSink(BinMemory& memory)
      : memory_(memory), binner_(memory), shaper_(memory, binner_) {}

  void beginChunk(const RenderTarget& target);
  // The vertices are the last thing in bin memory. They are freed if no primitive needs them.
  void add(const Primitives& primitives);
  bool isOverfull() { return binner_.isOverfull(); }
  Bins finishChunk() { return binner_.finishChunk(); }

private:
  Projection beginRun(const Primitives& primitives, uint32_t layer, uint32_t viewport);
  void addUnclipped(const Primitives& primitives);
  // Gives the number that lie wholly outside.
  uint32_t addOneByOne(const Primitives& primitives, Projection projection);

  BinMemory& memory_;
  Binner binner_;
  Shaper shaper_;
  RenderTarget target_;
  std::vector<Outcode> outcodes_;
  std::vector<uint32_t> offsets_;  // Of each vertex, in bin memory
};

}  // namespace tuff::raster
