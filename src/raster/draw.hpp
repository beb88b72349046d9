// One draw, with everything that it uses. What it points at stays unchanged until the pass ends.
#pragma once

#include <array>
#include <cstdint>

#include "program/graphics/graphics_program.hpp"
#include "program/graphics/vertex_buffer.hpp"
#include "program/shader_bindings.hpp"

namespace tuff::raster {

struct IndexBuffer {
  uint64_t address = 0;
  uint64_t sizeBytes = 0;       // Indices beyond it read as zero
  uint32_t indexSizeBytes = 0;  // 1, 2 or 4; zero for a draw without indices
};

struct DrawRange {
  uint32_t count = 0;  // Of vertices or of indices
  uint32_t instanceCount = 0;
  uint32_t first = 0;        // Vertex or index
  int32_t vertexOffset = 0;  // Added to each index
  uint32_t firstInstance = 0;
  uint32_t drawIndex = 0;
};

struct Draw {
  const program::GraphicsState* state = nullptr;
  const program::GraphicsVariant* variant = nullptr;
  const program::VertexBuffers* vertexBuffers = nullptr;  // May be null without attributes
  // May be null for a stage that is absent.
  std::array<const program::ShaderBindings*, program::kGraphicsStageCount> bindings{};
  IndexBuffer indices;
  DrawRange range;
};

}  // namespace tuff::raster
