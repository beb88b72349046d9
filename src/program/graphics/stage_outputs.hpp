// Writes a stage's vertices for whatever follows it, in the IR: the rasteriser or another shader.
#pragma once

#include <optional>
#include <vector>

#include "program/graphics/vertex_outputs.hpp"

namespace tuff::program {

struct OutputFormat {
  static OutputFormat forRasterizer(const VertexLayout& layout) { return {.layout = &layout}; }
  // Keeps only what the consumer can read.
  static OutputFormat forShader(const spirv::EntryPoint& consumer);

  uint32_t blockBytes() const {
    return layout != nullptr ? layout->blockBytes : recordBytes * kLaneCount;
  }

  const VertexLayout* layout = nullptr;
  uint32_t recordBytes = 0;  // Without a layout, vertices are records: see spirv/record.hpp
};

// Room for whole blocks of vertices. Records have no control blocks.
struct OutputMemory {
  ControlBlock* control;
  std::byte* vertices;
};

class StageOutputs {
public:
  explicit StageOutputs(const OutputFormat& format);

  void set(const spirv::IoSlot& slot, ir::Value value);
  // One vertex for each lane. `memory` points at an OutputMemory.
  void store(const ir::Pointer& memory, ir::U32 block) const;

private:
  OutputFormat format_;
  std::optional<VertexOutputs> forRasterizer_;
  std::vector<ir::U32> recordWords_;
};

}  // namespace tuff::program
