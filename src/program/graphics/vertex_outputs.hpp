// Writes a shader's outputs where the rasteriser expects them, in the IR.
#pragma once

#include <vector>

#include "ir/memory.hpp"
#include "program/graphics/vertex_layout.hpp"

namespace tuff::program {

class VertexOutputs {
public:
  explicit VertexOutputs(const VertexLayout& layout);

  void set(const spirv::IoSlot& slot, ir::Value value);
  // One vertex for each lane. What was never set is written as zero.
  void store(const ir::Pointer& controlBlock, const ir::Pointer& vertexBlock) const;

private:
  const VertexLayout& layout_;
  std::vector<ir::U32> varyings_;
  std::vector<ir::U32> controls_;  // Those that the layout lacks are not set
};

}  // namespace tuff::program
