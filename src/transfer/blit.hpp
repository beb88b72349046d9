// Scaled and mirrored copies, with filtering and format conversion.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "transfer/region.hpp"

namespace tuff::program {
class BlitProgram;
class BlitPrograms;
}  // namespace tuff::program

namespace tuff::transfer {

// A box in a whole level, since the filter reads beyond the corners. The z coordinates count
// slices, so for array layers they run from zero to the layer count.
struct BlitBox {
  Surface surface;
  std::array<VkOffset3D, 2> corners;
};

class Blit {
public:
  // Compiles code for the formats, unless that has been done or the blit is a plain copy.
  Blit(program::BlitPrograms& programs, const BlitBox& source, const BlitBox& destination,
       VkFilter filter);

  // The texels that it writes.
  Surface target() const;
  void run(WorkerPool& workers) const;

private:
  BlitBox source_;
  BlitBox destination_;  // Its first corner is the least
  VkFilter filter_;
  const program::BlitProgram* program_ = nullptr;  // Null for a plain copy
};

}  // namespace tuff::transfer
