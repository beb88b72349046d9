// Works out edges and gradients for sixteen triangles in one tile.
#pragma once

#include <array>
#include <cstdint>

#include "raster/run.hpp"

namespace tuff::raster {

// For pixel (x, y) of the tile, a sample is inside an edge if `perX * x + perY * y + atSample` is
// not negative. That is exact, fill rule included.
struct EdgeLanes {
  PerLane<int32_t> perX;
  PerLane<int32_t> perY;
  PerLane<int32_t> atCorner;  // The same, for the pixel's top left corner
  std::array<PerLane<int32_t>, program::kMaxSampleCount> atSample;
};

struct alignas(kCacheLineBytes) TriangleEdges {
  std::array<EdgeLanes, 3> edges;
  // The pixels to look at. All four bounds lie inside.
  PerLane<int32_t> left;
  PerLane<int32_t> top;
  PerLane<int32_t> right;
  PerLane<int32_t> bottom;
  uint32_t lanesLeft;  // A bit for each triangle that has such pixels and is not yet rasterised
  uint32_t firstSetup;
};

// Reads sixteen triangles and writes sixteen setups. `tile` is its pixels.
void setUpTriangles(const Run& run, const Rect& tile, const Triangle* triangles,
                    const std::byte* vertices, TriangleEdges& edges,
                    program::TriangleSetup* setups);

}  // namespace tuff::raster
