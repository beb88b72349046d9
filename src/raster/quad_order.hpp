// Copies between a surface's rows and a tile's quads.
#pragma once

#include <cstddef>
#include <cstdint>

#include "raster/rect.hpp"
#include "resource/image_layout.hpp"

namespace tuff::raster {

// A pixel's place among a tile's texels.
constexpr uint32_t quadOrderIndex(uint32_t x, uint32_t y) {
  return (y & ~1U) * kTileSize + (x & ~1U) * 2 + (y & 1) * 2 + (x & 1);
}

// Whether a tile can hold texels of this format.
bool fitsTiles(const resource::Format& format);

// The surface is cropped to `inTile`. All its samples are copied.
void copyToTile(const resource::Surface& surface, const Rect& inTile, std::byte* tile);
void copyFromTile(const resource::Surface& surface, const Rect& inTile, std::byte* tile);

}  // namespace tuff::raster
