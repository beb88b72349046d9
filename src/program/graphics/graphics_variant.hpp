// The machine code that a draw runs.
#pragma once

#include <cstdint>

#include "program/graphics/fragment_program.hpp"
#include "program/graphics/vertex_program.hpp"

namespace tuff::program {

struct GraphicsVariant {
  const VertexLayout& layout;
  const VertexProgram& vertex;
  const FragmentProgram* fragment;  // Null when the rasteriser discards everything
  uint32_t nativeWidth;             // Of the CPU that it was compiled for
};

}  // namespace tuff::program
