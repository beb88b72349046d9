// Reads the fixed-function state out of a graphics pipeline's create info.
#pragma once

#include "api/graphics/state_parts.hpp"
#include "api/vulkan.hpp"
#include "program/graphics/graphics_state.hpp"

namespace tuff::api {

struct PipelineState {
  // Follows no pointer that the specification says is ignored, since it may dangle.
  explicit PipelineState(const VkGraphicsPipelineCreateInfo& info);

  StateParts dynamicParts;
  // The dynamic parts hold defaults, apart from the topology, whose class is static.
  program::GraphicsState values;
  program::AttachmentFormats formats;
};

}  // namespace tuff::api
