// A render pass instance, as plain data.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "program/graphics/graphics_state.hpp"

namespace tuff::raster {

// One aspect of one mip level of an image view, from the view's first layer.
struct Plane {
  uint64_t address = 0;  // Zero for none
  uint64_t rowPitchBytes = 0;
  uint64_t samplePitchBytes = 0;
  uint64_t layerPitchBytes = 0;
};

struct Attachment {
  VkFormat format = VK_FORMAT_UNDEFINED;  // The view's; undefined for no attachment
  uint32_t sampleCount = 1;
  Plane plane;
  bool clears = false;  // VK_ATTACHMENT_LOAD_OP_CLEAR; the other load operations all load
  bool stores = true;   // False only for VK_ATTACHMENT_STORE_OP_DONT_CARE
  // The image can be an input attachment, or part of a feedback loop.
  bool shadersMayRead = false;
  VkClearValue clearValue{};
  VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
  Plane resolvePlane;
};

struct Pass {
  VkRect2D renderArea{};
  uint32_t layerCount = 1;
  uint32_t viewMask = 0;  // If not zero, these are the layers
  std::array<Attachment, program::kMaxColorAttachments> colors{};
  Attachment depth;
  Attachment stencil;
};

}  // namespace tuff::raster
