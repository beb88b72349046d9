#include "api/graphics/state_parts.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/error.hpp"

namespace tuff::api {
namespace {

using program::GraphicsState;

// Whether generated code reads a part as it runs, or may be compiled for it.
enum class Use : bool { Value, Code };

struct Part {
  VkDynamicState state;
  Use use;
  void (*copy)(const GraphicsState& from, GraphicsState& to);
};

void copyViewports(const GraphicsState& from, GraphicsState& to) {
  to.viewport.viewportCount = from.viewport.viewportCount;
  to.viewport.viewports = from.viewport.viewports;
}

void copyStrides(const GraphicsState& from, GraphicsState& to) {
  for (uint32_t binding = 0; binding < program::kMaxVertexBindings; ++binding) {
    to.vertexInput.bindings[binding].strideBytes = from.vertexInput.bindings[binding].strideBytes;
  }
}

template <auto Member>
void copyStencilFaces(const GraphicsState& from, GraphicsState& to) {
  to.depthStencil.front.*Member = from.depthStencil.front.*Member;
  to.depthStencil.back.*Member = from.depthStencil.back.*Member;
}

#define MEMBER(path) [](const GraphicsState& from, GraphicsState& to) { to.path = from.path; }
#define FACES(member) copyStencilFaces<&program::StencilFace::member>

// clang-format off
constexpr auto kParts = std::to_array<Part>({
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, Use::Value, copyStrides},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, Use::Code, MEMBER(inputAssembly.topology)},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, Use::Value, MEMBER(inputAssembly.primitiveRestart)},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, Use::Code, MEMBER(tessellation.patchControlPoints)},
    {VK_DYNAMIC_STATE_VIEWPORT, Use::Value, MEMBER(viewport.viewports)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, Use::Code, copyViewports},
    {VK_DYNAMIC_STATE_SCISSOR, Use::Value, MEMBER(viewport.scissors)},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, Use::Value, MEMBER(viewport.scissors)},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, Use::Code, MEMBER(rasterization.discard)},
    {VK_DYNAMIC_STATE_CULL_MODE, Use::Value, MEMBER(rasterization.cullMode)},
    {VK_DYNAMIC_STATE_FRONT_FACE, Use::Value, MEMBER(rasterization.frontFace)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, Use::Code, MEMBER(rasterization.depthBiasEnable)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, Use::Value, MEMBER(rasterization.depthBias)},
    {VK_DYNAMIC_STATE_LINE_WIDTH, Use::Value, MEMBER(rasterization.lineWidth)},
    {VK_DYNAMIC_STATE_LINE_STIPPLE_EXT, Use::Value, MEMBER(rasterization.lineStipple)},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, Use::Code, MEMBER(depthStencil.depthTest)},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, Use::Code, MEMBER(depthStencil.depthWrite)},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, Use::Code, MEMBER(depthStencil.depthCompare)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, Use::Code, MEMBER(depthStencil.depthBoundsTest)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, Use::Value, MEMBER(depthStencil.depthBounds)},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, Use::Code, MEMBER(depthStencil.stencilTest)},
    {VK_DYNAMIC_STATE_STENCIL_OP, Use::Code, FACES(ops)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, Use::Value, FACES(compareMask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, Use::Value, FACES(writeMask)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, Use::Value, FACES(reference)},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, Use::Code, MEMBER(blend.logicOp)},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, Use::Value, MEMBER(blend.constants)},
});
// clang-format on

static_assert(kParts.size() <= 64);

constexpr uint64_t kCodeRows = [] {
  uint64_t rows = 0;
  for (size_t row = 0; row < kParts.size(); ++row) {
    rows |= uint64_t{kParts[row].use == Use::Code} << row;
  }
  return rows;
}();

uint64_t bitOf(VkDynamicState state) {
  const auto* part = std::find_if(kParts.begin(), kParts.end(),
                                  [state](const Part& other) { return other.state == state; });
  if (part == kParts.end()) {
    fail(VK_ERROR_UNKNOWN, "dynamic state {} is not supported", static_cast<int>(state));
  }
  return uint64_t{1} << (part - kParts.begin());
}

}  // namespace

void StateParts::insert(VkDynamicState state) {
  rows_ |= bitOf(state);
}

bool StateParts::contains(VkDynamicState state) const {
  return (rows_ & bitOf(state)) != 0;
}

bool StateParts::mayChangeCode() const {
  return (rows_ & kCodeRows) != 0;
}

void StateParts::copy(const GraphicsState& from, GraphicsState& to) const {
  for (uint64_t rows = rows_; rows != 0; rows &= rows - 1) {
    kParts[std::countr_zero(rows)].copy(from, to);
  }
}

}  // namespace tuff::api
