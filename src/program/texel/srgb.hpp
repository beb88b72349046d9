// The sRGB transfer function in the IR, without tables or branches.
#pragma once

#include "ir/expr.hpp"

namespace tuff::program {

// Both take and give values from 0 to 1. Each 8-bit code survives the round trip.
ir::F32 srgbToLinear(ir::F32 encoded);
ir::F32 linearToSrgb(ir::F32 linear);

}  // namespace tuff::program
