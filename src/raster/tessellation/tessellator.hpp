// The fixed-function tessellator: from a patch's levels to points of the domain, and the
// primitives that join them.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "program/graphics/tessellation_mode.hpp"
#include "raster/tessellation/subdivision.hpp"
#include "spirv/record.hpp"

namespace tuff::raster {

// Each point appears once. In a triangle, the third coordinate is exactly 1 - u - v.
struct DomainMesh {
  std::vector<float> u;
  std::vector<float> v;
  std::vector<uint16_t> corners;  // `TessellationMode::cornerCount()` points for each primitive
};

// The levels after clamping and rounding. Those that the domain ignores have one segment.
struct PatchSubdivisions {
  bool operator==(const PatchSubdivisions&) const = default;

  std::array<Subdivision, 4> outer;
  std::array<Subdivision, 2> inner;
};

class Tessellator {
public:
  // Null for a patch that is discarded. The mesh lasts until the next call, which costs next to
  // nothing if the levels round to the same.
  const DomainMesh* tessellate(const program::TessellationMode& mode,
                               VkTessellationDomainOrigin origin,
                               const spirv::TessellationLevels& levels);

private:
  struct Request {
    bool operator==(const Request&) const = default;

    program::TessellationMode mode;
    VkTessellationDomainOrigin origin;
    PatchSubdivisions subdivisions;
  };

  std::optional<Request> request_;  // That the mesh was made for
  DomainMesh mesh_;
};

}  // namespace tuff::raster
