#include "api/graphics/pipeline_state.hpp"

#include <algorithm>
#include <span>
#include <string_view>

#include "api/chain.hpp"
#include "api/graphics/graphics_recorder.hpp"
#include "api/legacy/render_pass.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

using program::GraphicsState;

template <class T, size_t Size>
T& element(std::array<T, Size>& array, uint32_t index, std::string_view what) {
  if (index >= Size) {
    fail(VK_ERROR_UNKNOWN, "{} {} is beyond the limit of {}", what, index, Size);
  }
  return array[index];
}

void read(const VkPipelineVertexInputStateCreateInfo& info, GraphicsState& state) {
  auto& [bindings, attributes] = state.vertexInput;
  for (const auto& binding :
       std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
    element(bindings, binding.binding, "vertex binding") = {binding.stride, binding.inputRate};
  }
  for (const auto& attribute :
       std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
    element(bindings, attribute.binding, "vertex binding");
    element(attributes, attribute.location, "vertex attribute") = {
        attribute.format, attribute.binding, attribute.offset};
  }
  if (const auto* more = findInChain<VkPipelineVertexInputDivisorStateCreateInfoEXT>(info.pNext)) {
    for (const auto& divisor :
         std::span(more->pVertexBindingDivisors, more->vertexBindingDivisorCount)) {
      element(bindings, divisor.binding, "vertex binding").divisor = divisor.divisor;
    }
  }
}

void read(const VkPipelineInputAssemblyStateCreateInfo& info, GraphicsState& state) {
  state.inputAssembly = {info.topology, info.primitiveRestartEnable != VK_FALSE};
}

void read(const VkPipelineTessellationStateCreateInfo& info, GraphicsState& state) {
  state.tessellation.patchControlPoints = info.patchControlPoints;
  if (const auto* origin =
          findInChain<VkPipelineTessellationDomainOriginStateCreateInfo>(info.pNext)) {
    state.tessellation.domainOrigin = origin->domainOrigin;
  }
}

void read(const VkPipelineViewportStateCreateInfo& info, const StateParts& dynamic,
          GraphicsState& state) {
  state.viewport.viewportCount = info.viewportCount;
  if (!dynamic.contains(VK_DYNAMIC_STATE_VIEWPORT) &&
      !dynamic.contains(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
    for (uint32_t index = 0; index < info.viewportCount; ++index) {
      element(state.viewport.viewports, index, "viewport") = info.pViewports[index];
    }
  }
  if (!dynamic.contains(VK_DYNAMIC_STATE_SCISSOR) &&
      !dynamic.contains(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT)) {
    for (uint32_t index = 0; index < info.scissorCount; ++index) {
      element(state.viewport.scissors, index, "scissor") = info.pScissors[index];
    }
  }
}

void read(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state) {
  state.rasterization = {
      .discard = info.rasterizerDiscardEnable != VK_FALSE,
      .depthClamp = info.depthClampEnable != VK_FALSE,
      .depthBiasEnable = info.depthBiasEnable != VK_FALSE,
      .polygonMode = info.polygonMode,
      .cullMode = info.cullMode,
      .frontFace = info.frontFace,
      .depthBias = {info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor},
      .lineWidth = info.lineWidth,
  };
  if (const auto* line = findInChain<VkPipelineRasterizationLineStateCreateInfoEXT>(info.pNext)) {
    state.rasterization.lineMode = static_cast<program::LineMode>(line->lineRasterizationMode);
    state.rasterization.lineStippleEnable = line->stippledLineEnable != VK_FALSE;
    state.rasterization.lineStipple = {line->lineStippleFactor, line->lineStipplePattern};
  }
}

void read(const VkPipelineMultisampleStateCreateInfo& info, GraphicsState& state) {
  state.multisample = {
      .sampleCount = static_cast<uint32_t>(info.rasterizationSamples),
      .sampleMask = info.pSampleMask != nullptr ? info.pSampleMask[0] : ~0U,
      .minSampleShading = info.sampleShadingEnable != VK_FALSE ? info.minSampleShading : 0,
      .alphaToCoverage = info.alphaToCoverageEnable != VK_FALSE,
      .alphaToOne = info.alphaToOneEnable != VK_FALSE,
  };
}

program::StencilFace faceOf(const VkStencilOpState& face) {
  return {{face.failOp, face.passOp, face.depthFailOp, face.compareOp},
          face.compareMask,
          face.writeMask,
          face.reference};
}

void read(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state) {
  state.depthStencil = {
      .depthTest = info.depthTestEnable != VK_FALSE,
      .depthWrite = info.depthWriteEnable != VK_FALSE,
      .depthBoundsTest = info.depthBoundsTestEnable != VK_FALSE,
      .stencilTest = info.stencilTestEnable != VK_FALSE,
      .depthCompare = info.depthCompareOp,
      .depthBounds = {info.minDepthBounds, info.maxDepthBounds},
      .front = faceOf(info.front),
      .back = faceOf(info.back),
  };
}

void read(const VkPipelineColorBlendStateCreateInfo& info, GraphicsState& state) {
  program::BlendState& blend = state.blend;
  blend.logicOpEnable = info.logicOpEnable != VK_FALSE;
  blend.logicOp = blend.logicOpEnable ? info.logicOp : VK_LOGIC_OP_CLEAR;
  std::copy_n(info.blendConstants, blend.constants.size(), blend.constants.begin());
  requireColorAttachments(info.attachmentCount);
  std::copy_n(info.pAttachments, info.attachmentCount, blend.attachments.begin());
}

void read(const VkRenderingAttachmentLocationInfo& info, GraphicsState& state) {
  if (info.pColorAttachmentLocations != nullptr) {
    requireColorAttachments(info.colorAttachmentCount);
    std::copy_n(info.pColorAttachmentLocations, info.colorAttachmentCount,
                state.blend.locations.begin());
  }
}

template <class Info, class... Rest>
void readIfGiven(const Info* info, Rest&... rest) {
  if (info != nullptr) {
    read(*info, rest...);
  }
}

bool tessellates(const VkGraphicsPipelineCreateInfo& info) {
  return std::any_of(info.pStages, info.pStages + info.stageCount, [](const auto& stage) {
    return stage.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  });
}

program::AttachmentFormats formatsOf(const VkGraphicsPipelineCreateInfo& info) {
  if (const RenderPass* renderPass = RenderPass::from(info.renderPass)) {
    return renderPass->subpass(info.subpass).interface.formats;
  }
  return renderingInterfaceOf(findInChain<VkPipelineRenderingCreateInfo>(info.pNext)).formats;
}

bool isDefined(VkFormat format) {
  return format != VK_FORMAT_UNDEFINED;
}

}  // namespace

PipelineState::PipelineState(const VkGraphicsPipelineCreateInfo& info) {
  if (const VkPipelineDynamicStateCreateInfo* dynamic = info.pDynamicState) {
    for (const auto state : std::span(dynamic->pDynamicStates, dynamic->dynamicStateCount)) {
      dynamicParts.insert(state);
    }
  }
  readIfGiven(info.pVertexInputState, values);
  readIfGiven(info.pInputAssemblyState, values);
  readIfGiven(info.pRasterizationState, values);
  if (tessellates(info)) {
    readIfGiven(info.pTessellationState, values);
  }
  if (!values.rasterization.discard ||
      dynamicParts.contains(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE)) {
    formats = formatsOf(info);
    readIfGiven(info.pViewportState, dynamicParts, values);
    readIfGiven(info.pMultisampleState, values);
  }
  if (isDefined(formats.depth) || isDefined(formats.stencil)) {
    readIfGiven(info.pDepthStencilState, values);
  }
  if (std::any_of(formats.colors.begin(), formats.colors.end(), isDefined)) {
    readIfGiven(info.pColorBlendState, values);
    if (info.renderPass == VK_NULL_HANDLE) {
      readIfGiven(findInChain<VkRenderingAttachmentLocationInfo>(info.pNext), values);
    }
  }
  dynamicParts.copy({.inputAssembly = {.topology = values.inputAssembly.topology}}, values);
}

}  // namespace tuff::api
