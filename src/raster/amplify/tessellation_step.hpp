// Runs the tessellation stages over a batch of patches, a few patches at a time.
#pragma once

#include <optional>
#include <vector>

#include "program/graphics/tessellation_program.hpp"
#include "raster/amplify/batch.hpp"
#include "raster/tessellation/tessellator.hpp"

namespace tuff::raster {

class TessellationStep {
public:
  // Runs the control shader on all of them.
  void begin(const Batch& patches);
  bool isDone() const { return nextPatch_ == patchCount_; }
  void abandon() { nextPatch_ = patchCount_; }

  // Tessellates the next patches, and gives the number of blocks that their vertices need.
  uint32_t tessellate();
  // Shades those vertices.
  void evaluate(const program::OutputMemory& output);
  const PrimitiveList& primitives() const { return primitives_; }

private:
  const program::TessellationProgram& program() const {
    return *input_.draw->variant->tessellation;
  }
  void addPatch(uint32_t patch, const DomainMesh& mesh);

  Batch input_;
  uint32_t patchCount_ = 0;
  uint32_t nextPatch_ = 0;
  std::vector<std::byte> vertexRecords_;
  std::vector<std::byte> patchRecords_;
  Tessellator tessellator_;
  std::vector<program::DomainQuad> quads_;
  PrimitiveList primitives_;
};

}  // namespace tuff::raster
