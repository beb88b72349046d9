// What travels between the stages that make new primitives.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "program/graphics/primitive_stage.hpp"
#include "raster/run.hpp"

namespace tuff::raster {

// A batch ends once it has this many vertices. The patch or the vector of invocations that takes
// it there adds a few thousand at most, so corners fit in 16 bits.
inline constexpr uint32_t kBatchVertices = 1024;

struct PrimitiveList {
  void reset(uint32_t cornerCount) {
    cornersEach = cornerCount;
    corners.clear();
    ids.clear();
  }

  // Adds primitives whose vertices count from `firstVertex`, and leaves their ids to the caller.
  void addCorners(std::span<const uint16_t> added, uint32_t firstVertex) {
    const size_t end = corners.size();
    corners.insert(corners.end(), added.begin(), added.end());
    for (uint16_t& corner : std::span(corners).subspan(end)) {
      corner += firstVertex;
    }
  }

  uint32_t count() const { return corners.size() / cornersEach; }

  uint32_t cornersEach = 1;
  std::vector<uint16_t> corners;
  std::vector<uint32_t> ids;
};

// The input of a stage. It stays unchanged until the stage has used it up.
struct Batch {
  program::PrimitiveArguments argumentsFor(program::GraphicsStage stage) const {
    const program::ShaderBindings* bindings = draw->bindings[stage];
    return {.bindings = bindings != nullptr ? *bindings : program::ShaderBindings{},
            .vertices = records,
            .corners = primitives->corners.data(),
            .ids = primitives->ids.data(),
            .viewIndex = viewIndex};
  }

  const QueuedDraw* draw = nullptr;
  uint32_t viewIndex = 0;
  const std::byte* records = nullptr;
  const PrimitiveList* primitives = nullptr;
};

}  // namespace tuff::raster
