#include "api/graphics/graphics_pipeline.hpp"

#include <bit>
#include <span>

#include "api/command_buffer.hpp"
#include "api/descriptor/pipeline_layout.hpp"
#include "api/entry_points.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

program::GraphicsStages stagesOf(const Device& device, const VkGraphicsPipelineCreateInfo& info,
                                 const PipelineState& state) {
  program::GraphicsStages stages;
  for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
    const auto index = static_cast<uint32_t>(std::countr_zero<uint32_t>(stage.stage));
    if (index >= stages.size()) {
      fail(VK_ERROR_UNKNOWN, "stage {:#x} is not a graphics stage",
           static_cast<uint32_t>(stage.stage));
    }
    if (index != program::kFragmentStage || !state.values.rasterization.discard) {
      stages[index] = makeShaderStage(device, stage, info.layout, info.pNext);
    }
  }
  if (!stages[program::kVertexStage].shader) {
    fail(VK_ERROR_UNKNOWN, "a graphics pipeline has no vertex shader");
  }
  return stages;
}

}  // namespace

GraphicsPipeline::GraphicsPipeline(Device& device, const VkGraphicsPipelineCreateInfo& info)
    : state_(info),
      bindingMap_(PipelineLayout::from(info.layout)->bindingMap()),
      program_(device.programs(), stagesOf(device, info, state_)),
      expectedVariant_(program_.variant(state_.values, state_.formats)) {}

void GraphicsPipeline::bind(CommandBuffer& commandBuffer) const {
  commandBuffer.graphics().bindPipeline(*this);
}

const program::GraphicsVariant& GraphicsPipeline::variant(
    const program::GraphicsState& state, const program::AttachmentFormats& passFormats) const {
  // An attachment is used only if both the pipeline and the pass have it.
  program::AttachmentFormats formats = state_.formats;
  bool isExpected = !state_.dynamicParts.mayChangeCode();
  const auto match = [&isExpected](VkFormat& format, VkFormat passFormat) {
    if (format != VK_FORMAT_UNDEFINED && format != passFormat) {
      format = passFormat;
      isExpected = false;
    }
  };
  for (size_t index = 0; index < formats.colors.size(); ++index) {
    match(formats.colors[index], passFormats.colors[index]);
  }
  match(formats.depth, passFormats.depth);
  match(formats.stencil, passFormats.stencil);
  return isExpected ? expectedVariant_ : program_.variant(state, formats);
}

VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo* infos,
                                   const VkAllocationCallbacks* allocator, VkPipeline* pipelines) {
  return createPipelines<GraphicsPipeline>(device, cache, std::span(infos, count), allocator,
                                           pipelines);
}

}  // namespace tuff::api
