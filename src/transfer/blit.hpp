// Scaled and mirrored copies, with filtering and format conversion.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "transfer/region.hpp"

namespace tuff::transfer {

// The surfaces are whole levels, since the filter reads beyond the source's corners. The z
// coordinates count slices, so for array layers they run from zero to the layer count.
struct Blit {
  Surface source;
  Surface destination;
  std::array<VkOffset3D, 2> sourceCorners;
  std::array<VkOffset3D, 2> destinationCorners;
  VkFilter filter;
};

void blit(WorkerPool& workers, const Blit& blit);

}  // namespace tuff::transfer
