// Rectangles of pixels or of tiles.
#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdint>

#include "program/graphics/fragment_arguments.hpp"

namespace tuff::raster {

using program::kTileSize;
using program::kTileSizeBits;

// The right and bottom edges lie outside.
struct Rect {
  int32_t left = 0;
  int32_t top = 0;
  int32_t right = 0;
  int32_t bottom = 0;

  // The part that a framebuffer can have.
  static Rect of(const VkRect2D& rect) {
    const auto limit = [](int64_t coordinate) {
      return static_cast<int32_t>(std::clamp<int64_t>(coordinate, 0, program::kMaxFramebufferSize));
    };
    return {limit(rect.offset.x), limit(rect.offset.y),
            limit(int64_t{rect.offset.x} + rect.extent.width),
            limit(int64_t{rect.offset.y} + rect.extent.height)};
  }

  bool operator==(const Rect&) const = default;

  bool isEmpty() const { return left >= right || top >= bottom; }
  uint32_t width() const { return std::max(right - left, 0); }
  uint32_t height() const { return std::max(bottom - top, 0); }
  bool contains(int32_t x, int32_t y) const {
    return x >= left && x < right && y >= top && y < bottom;
  }

  Rect operator&(const Rect& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }

  Rect relativeTo(int32_t x, int32_t y) const { return {left - x, top - y, right - x, bottom - y}; }
  VkRect2D toVulkan() const { return {{left, top}, {width(), height()}}; }

  // The tiles that these pixels touch.
  Rect tiles() const {
    if (isEmpty()) {
      return {};
    }
    return {left >> kTileSizeBits, top >> kTileSizeBits, ((right - 1) >> kTileSizeBits) + 1,
            ((bottom - 1) >> kTileSizeBits) + 1};
  }
};

}  // namespace tuff::raster
