// The extent of the subgroup that a shader is being translated for.
#pragma once

#include <cstdint>

#include "ir/builder.hpp"

namespace tuff::spirv {

inline uint32_t subgroupSize() {
  return ir::Builder::current().width();
}

// A bit for each lane.
inline uint32_t subgroupLanes() {
  return (1U << subgroupSize()) - 1;
}

}  // namespace tuff::spirv
