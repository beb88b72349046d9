// A graphics pipeline: its static state, its shaders, and their code.
#pragma once

#include <memory>

#include "api/graphics/pipeline_state.hpp"
#include "api/pipeline.hpp"
#include "program/graphics/graphics_program.hpp"

namespace tuff::api {

class GraphicsPipeline : public Pipeline {
public:
  GraphicsPipeline(Device& device, const VkGraphicsPipelineCreateInfo& info);

  void bind(CommandBuffer& commandBuffer) const override;

  const program::GraphicsState& state() const { return state_.values; }
  const StateParts& dynamicParts() const { return state_.dynamicParts; }
  const program::BindingMap& bindingMap() const { return *bindingMap_; }

  // The code for a draw, where `state` differs from the pipeline's only in the dynamic parts.
  const program::GraphicsVariant& variant(const program::GraphicsState& state,
                                          const program::AttachmentFormats& passFormats) const;

private:
  PipelineState state_;
  std::shared_ptr<const program::BindingMap> bindingMap_;
  program::GraphicsProgram program_;
  // Compiled with the pipeline, so that a bad shader fails there and most draws compile nothing.
  const program::GraphicsVariant& expectedVariant_;
};

}  // namespace tuff::api
