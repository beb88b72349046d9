// What a command buffer remembers between graphics commands. Assigning `{}` resets it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "program/graphics/graphics_state.hpp"
#include "program/graphics/vertex_buffer.hpp"

namespace tuff::api {

class CommandBuffer;

class GraphicsRecorder {
public:
  // The views of the render pass instance being recorded; zero without multiview, or outside one.
  uint32_t viewMask() const { return viewMask_; }

private:
  uint32_t viewMask_ = 0;
};

}  // namespace tuff::api
