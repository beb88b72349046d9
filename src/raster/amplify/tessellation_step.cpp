#include "raster/amplify/tessellation_step.hpp"

#include <algorithm>
#include <cstring>

namespace tuff::raster {
namespace {

using program::kQuadLanes;

constexpr uint32_t kBlockQuads = kLaneCount / kQuadLanes;

}  // namespace

void TessellationStep::begin(const Batch& patches) {
  input_ = patches;
  patchCount_ = patches.primitives->count();
  nextPatch_ = 0;
  const program::PatchLayout& layout = program().patchLayout();
  vertexRecords_.resize(size_t{patchCount_} * layout.vertexCount * layout.vertexBytes);
  // A level that the shader does not write is zero, and not what an earlier patch left.
  patchRecords_.assign(size_t{patchCount_} * layout.patchBytes, {});
  program().control({.primitives = patches.argumentsFor(program::kTessellationControlStage),
                     .output = {vertexRecords_.data(), patchRecords_.data()},
                     .patchCount = patchCount_,
                     .inputVertexCount = patches.primitives->cornersEach});
  count(patches.draw->statistics, Statistic::ControlPatches, patchCount_);
}

uint32_t TessellationStep::tessellate() {
  const program::TessellationMode& mode = program().mode();
  quads_.clear();
  primitives_.reset(mode.cornerCount());
  for (; !isDone() && quads_.size() * kQuadLanes < kBatchVertices; ++nextPatch_) {
    spirv::PatchRecordHead head;
    std::memcpy(&head, &patchRecords_[size_t{nextPatch_} * program().patchLayout().patchBytes],
                sizeof(head));
    if (const DomainMesh* mesh = tessellator_.tessellate(
            mode, input_.draw->state->tessellation.domainOrigin, head.levels)) {
      addPatch(nextPatch_, *mesh);
    }
  }
  while (quads_.size() % kBlockQuads != 0) {
    quads_.push_back(quads_.back());
    quads_.back().pointCount = 0;
  }
  return quads_.size() / kBlockQuads;
}

void TessellationStep::addPatch(uint32_t patch, const DomainMesh& mesh) {
  primitives_.addCorners(mesh.corners, quads_.size() * kQuadLanes);
  primitives_.ids.resize(primitives_.count(), input_.primitives->ids[patch]);
  const uint32_t pointCount = mesh.u.size();
  for (uint32_t first = 0; first < pointCount; first += kQuadLanes) {
    program::DomainQuad& quad = quads_.emplace_back();
    quad.patch = patch;
    quad.pointCount = std::min(pointCount - first, kQuadLanes);
    for (uint32_t lane = 0; lane < kQuadLanes; ++lane) {
      const uint32_t point = std::min(first + lane, pointCount - 1);
      quad.u[lane] = mesh.u[point];
      quad.v[lane] = mesh.v[point];
    }
  }
  count(input_.draw->statistics, Statistic::EvaluationInvocations, pointCount);
}

void TessellationStep::evaluate(const program::OutputMemory& output) {
  program().evaluate({.primitives = input_.argumentsFor(program::kTessellationEvaluationStage),
                      .input = {vertexRecords_.data(), patchRecords_.data()},
                      .output = output,
                      .quads = quads_.data(),
                      .blockCount = static_cast<uint32_t>(quads_.size() / kBlockQuads)});
}

}  // namespace tuff::raster
