// Combines the samples of each texel into one.
#pragma once

#include <vulkan/vulkan_core.h>

#include "transfer/region.hpp"

namespace tuff::transfer {

// The source gives the size and the format. An sRGB format is averaged in linear space.
void resolve(const Surface& source, const Surface& destination, VkResolveModeFlagBits mode);
void resolve(WorkerPool& workers, const Surface& source, const Surface& destination,
             VkResolveModeFlagBits mode);

// For the commands that name no mode. Integers cannot be averaged.
inline VkResolveModeFlagBits defaultResolveMode(const resource::Format& format) {
  return format.isInteger() ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT;
}

}  // namespace tuff::transfer
