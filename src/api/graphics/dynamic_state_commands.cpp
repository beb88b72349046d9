// The commands that set dynamic state.
#include <algorithm>

#include "api/command_buffer.hpp"
#include "api/entry_points.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

program::GraphicsState& edit(VkCommandBuffer commandBuffer) {
  return CommandBuffer::from(commandBuffer)->graphics().editDynamicState();
}

template <class T>
void setPerViewport(std::array<T, program::kMaxViewports>& state, uint32_t first, uint32_t count,
                    const T* values) {
  if (uint64_t{first} + count > state.size()) {
    fail(VK_ERROR_UNKNOWN, "viewport {} is beyond maxViewports ({})", uint64_t{first} + count - 1,
         state.size());
  }
  std::copy_n(values, count, state.begin() + first);
}

template <class T>
void setStencil(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces,
                T program::StencilFace::* member, const T& value) {
  program::DepthStencilState& state = edit(commandBuffer).depthStencil;
  if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) {
    state.front.*member = value;
  }
  if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) {
    state.back.*member = value;
  }
}

}  // namespace

void vkCmdSetPrimitiveTopology(VkCommandBuffer commandBuffer, VkPrimitiveTopology topology) {
  edit(commandBuffer).inputAssembly.topology = topology;
}

void vkCmdSetPrimitiveRestartEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).inputAssembly.primitiveRestart = enable != VK_FALSE;
}

void vkCmdSetViewport(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                      const VkViewport* viewports) {
  setPerViewport(edit(commandBuffer).viewport.viewports, first, count, viewports);
}

void vkCmdSetViewportWithCount(VkCommandBuffer commandBuffer, uint32_t count,
                               const VkViewport* viewports) {
  api::vkCmdSetViewport(commandBuffer, 0, count, viewports);
  edit(commandBuffer).viewport.viewportCount = count;
}

void vkCmdSetScissor(VkCommandBuffer commandBuffer, uint32_t first, uint32_t count,
                     const VkRect2D* scissors) {
  setPerViewport(edit(commandBuffer).viewport.scissors, first, count, scissors);
}

// A draw has as many scissors as viewports.
void vkCmdSetScissorWithCount(VkCommandBuffer commandBuffer, uint32_t count,
                              const VkRect2D* scissors) {
  api::vkCmdSetScissor(commandBuffer, 0, count, scissors);
}

void vkCmdSetRasterizerDiscardEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).rasterization.discard = enable != VK_FALSE;
}

void vkCmdSetCullMode(VkCommandBuffer commandBuffer, VkCullModeFlags mode) {
  edit(commandBuffer).rasterization.cullMode = mode;
}

void vkCmdSetFrontFace(VkCommandBuffer commandBuffer, VkFrontFace face) {
  edit(commandBuffer).rasterization.frontFace = face;
}

void vkCmdSetDepthBiasEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).rasterization.depthBiasEnable = enable != VK_FALSE;
}

void vkCmdSetDepthBias(VkCommandBuffer commandBuffer, float constantFactor, float clamp,
                       float slopeFactor) {
  edit(commandBuffer).rasterization.depthBias = {constantFactor, clamp, slopeFactor};
}

void vkCmdSetLineWidth(VkCommandBuffer commandBuffer, float width) {
  edit(commandBuffer).rasterization.lineWidth = width;
}

void vkCmdSetLineStipple(VkCommandBuffer commandBuffer, uint32_t factor, uint16_t pattern) {
  edit(commandBuffer).rasterization.lineStipple = {factor, pattern};
}

void vkCmdSetDepthTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).depthStencil.depthTest = enable != VK_FALSE;
}

void vkCmdSetDepthWriteEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).depthStencil.depthWrite = enable != VK_FALSE;
}

void vkCmdSetDepthCompareOp(VkCommandBuffer commandBuffer, VkCompareOp compare) {
  edit(commandBuffer).depthStencil.depthCompare = compare;
}

void vkCmdSetDepthBoundsTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).depthStencil.depthBoundsTest = enable != VK_FALSE;
}

void vkCmdSetDepthBounds(VkCommandBuffer commandBuffer, float min, float max) {
  edit(commandBuffer).depthStencil.depthBounds = {min, max};
}

void vkCmdSetStencilTestEnable(VkCommandBuffer commandBuffer, VkBool32 enable) {
  edit(commandBuffer).depthStencil.stencilTest = enable != VK_FALSE;
}

void vkCmdSetStencilOp(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces, VkStencilOp failOp,
                       VkStencilOp passOp, VkStencilOp depthFailOp, VkCompareOp compare) {
  setStencil(commandBuffer, faces, &program::StencilFace::ops,
             {failOp, passOp, depthFailOp, compare});
}

void vkCmdSetStencilCompareMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces,
                                uint32_t mask) {
  setStencil(commandBuffer, faces, &program::StencilFace::compareMask, mask);
}

void vkCmdSetStencilWriteMask(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces,
                              uint32_t mask) {
  setStencil(commandBuffer, faces, &program::StencilFace::writeMask, mask);
}

void vkCmdSetStencilReference(VkCommandBuffer commandBuffer, VkStencilFaceFlags faces,
                              uint32_t reference) {
  setStencil(commandBuffer, faces, &program::StencilFace::reference, reference);
}

void vkCmdSetLogicOpEXT(VkCommandBuffer commandBuffer, VkLogicOp logicOp) {
  edit(commandBuffer).blend.logicOp = logicOp;
}

void vkCmdSetPatchControlPointsEXT(VkCommandBuffer commandBuffer, uint32_t count) {
  edit(commandBuffer).tessellation.patchControlPoints = count;
}

void vkCmdSetBlendConstants(VkCommandBuffer commandBuffer, const float constants[4]) {
  edit(commandBuffer).blend.constants = {constants[0], constants[1], constants[2], constants[3]};
}

}  // namespace tuff::api
