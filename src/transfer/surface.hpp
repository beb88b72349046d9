// Fills and resolves of a rectangle of texels, on the calling thread. The rasteriser calls these
// for each tile, and the transfer commands for each band of rows.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace tuff::transfer {

// One layer of one aspect. The texels of a row are adjacent, and each sample has rows of its own.
struct Surface {
  uint64_t address = 0;  // Of texel (0, 0) of sample 0
  uint64_t rowPitchBytes = 0;
  uint64_t samplePitchBytes = 0;
  uint32_t sampleCount = 1;
};

// A texel as it lies in memory.
struct PackedTexel {
  static constexpr size_t kMaxSizeBytes = 32;

  std::array<std::byte, kMaxSizeBytes> bytes{};
  uint32_t sizeBytes = 0;
};

// Here and below, `format` is the image's or the view's, and `aspect` picks one of its planes.
PackedTexel packClearValue(VkFormat format, VkImageAspectFlagBits aspect,
                           const VkClearValue& value);

// Writes every sample.
void fillRect(const Surface& surface, const VkRect2D& rect, const PackedTexel& texel);

// Combines the samples of `source` into the same rectangle of `destination`. An sRGB format is
// averaged in linear space.
void resolveRect(const Surface& source, const Surface& destination, const VkRect2D& rect,
                 VkFormat format, VkImageAspectFlagBits aspect, VkResolveModeFlagBits mode);

}  // namespace tuff::transfer
