// The machine code that a draw runs.
#pragma once

#include <cstdint>

#include "program/graphics/fragment_program.hpp"
#include "program/graphics/vertex_program.hpp"

namespace tuff::program {

class GeometryProgram;
class TessellationProgram;

struct GraphicsVariant {
  bool amplifies() const { return tessellation != nullptr || geometry != nullptr; }

  const VertexLayout& layout;
  const VertexProgram& vertex;
  const TessellationProgram* tessellation;
  const GeometryProgram* geometry;
  const FragmentProgram* fragment;  // Null when the rasteriser discards everything
  uint32_t nativeWidth;             // Of the CPU that it was compiled for
};

}  // namespace tuff::program
