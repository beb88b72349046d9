// The bound vertex buffers, as generated code reads them.
#pragma once

#include <array>
#include <cstdint>

#include "program/graphics/graphics_state.hpp"

namespace tuff::program {

// All zeros is a null buffer.
struct VertexBuffer {
  uint64_t address = 0;
  uint64_t sizeBytes = 0;
};

using VertexBuffers = std::array<VertexBuffer, kMaxVertexBindings>;

}  // namespace tuff::program
