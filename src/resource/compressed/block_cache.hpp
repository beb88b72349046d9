// The blocks that a thread decoded last. They are found by their bits, and not by their address, so
// no write to an image can make one stale.
#pragma once

#include "resource/compressed/block.hpp"

namespace tuff::resource {

// A block's texels, row by row. They are valid until this thread asks for another block.
const DecodedTexel* decodedBlock(const Format& format, const std::byte* block) noexcept;

}  // namespace tuff::resource
