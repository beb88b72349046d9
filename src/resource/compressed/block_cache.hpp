// The blocks that a thread decoded last. They are found by their bits, and not by their address, so
// no write to an image can make one stale.
#pragma once

#include "resource/compressed/block.hpp"
#include "resource/image_layout.hpp"

namespace tuff::resource {

// A block's texels, row by row. They are valid until this thread asks for another block.
const DecodedTexel* decodedBlock(const Format& format, const std::byte* block) noexcept;

// As unpackTexel. `x` and `y` count texels.
VkClearColorValue unpackCompressedTexel(const Surface& surface, uint32_t x, uint32_t y,
                                        uint32_t slice);

}  // namespace tuff::resource
