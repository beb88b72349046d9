#include "raster/geometry_worker.hpp"

#include <algorithm>

namespace tuff::raster {
namespace {

using program::kQuadLanes;

constexpr program::VertexBuffers kNoVertexBuffers{};

template <class T>
T* withRoom(std::vector<T>& vector, size_t count) {
  vector.resize(std::max(vector.size(), count));
  return vector.data();
}

}  // namespace

Bins GeometryWorker::process(const RenderTarget& target, std::span<const QueuedDraw> draws,
                             std::span<const Piece> pieces) {
  sink_.beginChunk(target);
  for (const Piece& piece : pieces) {
    process(draws[piece.draw], piece);
  }
  return sink_.finishChunk();
}

uint32_t GeometryWorker::listVertices(const Piece& piece) {
  const std::span<const uint32_t> distinct = assembler_.vertexIndices();
  const uint32_t perInstance = alignUp<uint32_t>(distinct.size(), kQuadLanes);
  const uint32_t paddedCount = alignUp(perInstance * piece.instanceCount, kLaneCount);
  uint32_t* indices = withRoom(vertexIndices_, paddedCount);
  uint32_t* instances = withRoom(instances_, paddedCount / kQuadLanes);

  std::fill(std::copy(distinct.begin(), distinct.end(), indices), indices + perInstance,
            distinct.back());
  for (uint32_t vertex = perInstance; vertex < paddedCount; vertex += kQuadLanes) {
    std::copy_n(indices + vertex - perInstance, kQuadLanes, indices + vertex);
  }
  uint32_t* next = instances;
  for (uint32_t instance = 0; instance < piece.instanceCount; ++instance) {
    next = std::fill_n(next, perInstance / kQuadLanes, piece.firstInstance + instance);
  }
  std::fill(next, instances + paddedCount / kQuadLanes, next[-1]);
  return perInstance;
}

void GeometryWorker::process(const QueuedDraw& draw, const Piece& piece) {
  const program::GraphicsVariant& variant = *draw.variant;
  assembler_.assemble(draw, piece.cursor, piece.primitiveCount);
  const uint32_t perInstance = listVertices(piece);
  const uint32_t blockCount = divideRoundingUp(perInstance * piece.instanceCount, kLaneCount);
  const ShadedVertices shaded{withRoom(control_, blockCount),
                              memory_.allocate(size_t{blockCount} * variant.layout.blockBytes)};

  const program::ShaderBindings* bindings = draw.bindings[program::kVertexStage];
  const bool isIndexed = draw.indices.indexSizeBytes != 0;
  variant.vertex.run({
      .bindings = bindings != nullptr ? *bindings : program::ShaderBindings{},
      .buffers = draw.vertexBuffers != nullptr ? draw.vertexBuffers : &kNoVertexBuffers,
      .state = &draw.state->vertexInput,
      .vertexIndices = vertexIndices_.data(),
      .instances = instances_.data(),
      .control = control_.data(),
      .vertices = memory_.at(shaded.offsetBytes),
      .vertexCount = static_cast<uint32_t>(assembler_.vertexIndices().size()),
      .instanceCount = piece.instanceCount,
      .baseVertex = isIndexed ? draw.range.vertexOffset : draw.range.first,
      .firstInstance = draw.range.firstInstance,
      .drawIndex = draw.range.drawIndex,
      .viewIndex = piece.viewIndex,
  });
  if (variant.fragment == nullptr) {
    memory_.rewind(shaded.offsetBytes);
    return;
  }
  sink_.add({.draw = &draw,
             .viewIndex = piece.viewIndex,
             .vertices = shaded,
             .vertexCount = perInstance,
             .instanceCount = piece.instanceCount,
             .corners = assembler_.corners(),
             .cornersEach = cornerCount(draw.state->inputAssembly.topology),
             .count = piece.primitiveCount,
             .firstId = piece.cursor.primitiveId});
}

}  // namespace tuff::raster
