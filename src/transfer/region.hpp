// Parts of surfaces, and the splitting of large transfers over the workers.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "base/function_ref.hpp"
#include "base/worker_pool.hpp"
#include "resource/image_layout.hpp"

namespace tuff::transfer {

using resource::Surface;

// The offset lies on the corner of a texel block.
inline Surface crop(const Surface& surface, const VkRect2D& rect) {
  Surface result = surface;
  result.base = surface.texel(static_cast<uint32_t>(rect.offset.x) / surface.format->blockWidth,
                              static_cast<uint32_t>(rect.offset.y) / surface.format->blockHeight);
  result.width = rect.extent.width;
  result.height = rect.extent.height;
  return result;
}

// Some rows of texel blocks, in one slice.
struct Band {
  uint32_t slice;
  uint32_t firstRow;
  uint32_t rowCount;

  Surface of(const Surface& surface) const;
};

// Covers the surface with bands. A small surface stays on the calling thread.
void forEachBand(WorkerPool& workers, const Surface& surface, FunctionRef<void(Band)> run);

// The same for plain bytes. Each piece begins at a multiple of a cache line.
void forEachPiece(WorkerPool& workers, uint64_t sizeBytes,
                  FunctionRef<void(uint64_t offsetBytes, uint64_t pieceBytes)> run);

uint64_t rowBytes(const Surface& surface);
uint32_t rowCount(const Surface& surface);

}  // namespace tuff::transfer
