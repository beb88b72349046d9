// From clip space to the screen, and the planes that primitives are clipped against.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/run.hpp"

namespace tuff::raster {

// Vertices lie within these pixel coordinates, so that edge functions fit in 32 bits within a tile.
inline constexpr int32_t kGuardBandBegin = -4096;
inline constexpr int32_t kGuardBandEnd = program::kMaxFramebufferSize + 4096;

// A position is inside where its product with the plane is not negative.
using ClipPlane = std::array<float, 4>;

// A bit for each plane that a vertex lies outside: the view's, then the clip and cull distances.
using Outcode = uint16_t;
inline constexpr uint32_t kViewPlaneCount = 6;
inline constexpr uint32_t kFirstDistanceBit = 8;

// In pixels.
struct ScreenPoint {
  float x;
  float y;
  float z;
  float inverseW;
};

// Triangles are cut at the guard band and left to the scissor. Lines and points are cut at the
// viewport, and may then reach beyond it by their width.
enum class SideClipping : uint8_t { GuardBand, Viewport };

class Projection {
public:
  Projection(const program::GraphicsState& state, uint32_t viewport, SideClipping sides);

  std::span<const ClipPlane> planes() const { return {planes_.data(), planeCount_}; }
  // The pixels whose centres lie in the viewport.
  Rect viewportPixels() const;

  // These two give the same bits as `projectBlocks`.
  ScreenPoint project(const std::array<float, 4>& position) const;
  static program::ScreenPosition snap(const ScreenPoint& point);

  // Writes the screen position and the outcode of each vertex. Tells whether any is outside.
  bool projectBlocks(VectorUnit unit, const program::VertexLayout& layout,
                     std::span<const program::ControlBlock> control, std::byte* vertices,
                     Outcode* outcodes) const;

  struct Transform {
    std::array<float, 3> scale;
    std::array<float, 3> offset;
  };

private:
  void addSidePlanes(uint32_t axis, SideClipping sides);

  Transform transform_;
  std::array<ClipPlane, kViewPlaneCount> planes_;
  uint32_t planeCount_ = 0;
};

}  // namespace tuff::raster
