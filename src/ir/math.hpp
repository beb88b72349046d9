// Elementary functions, as branch-free polynomials within Vulkan's precision rules.
//
// NaN gives NaN, as does an argument outside a function's domain. Results and arguments of the
// exponentials and logarithms that are too small to be normal numbers count as zero.
#pragma once

#include "ir/expr.hpp"

namespace tuff::ir {

// The lowest power comes first.
F32 polynomial(F32 x, std::span<const float> coefficients);

// Exact where the result is a power of two.
F32 exp2(F32 x);
F32 exp(F32 x);
// Exact for powers of two.
F32 log2(F32 x);
// Within 1.2e-4, and exact for powers of two. Any other argument than a positive normal number
// gives a finite result.
F32 coarseLog2(F32 x);
F32 log(F32 x);
// For a base that is not negative.
F32 pow(F32 base, F32 exponent);

// The sine and cosine of one angle share most of their work.
F32 sin(F32 radians);
F32 cos(F32 radians);
F32 tan(F32 radians);
F32 asin(F32 x);
F32 acos(F32 x);
F32 atan(F32 x);
F32 atan2(F32 y, F32 x);

F32 sinh(F32 x);
F32 cosh(F32 x);
F32 tanh(F32 x);
F32 asinh(F32 x);
F32 acosh(F32 x);
F32 atanh(F32 x);

}  // namespace tuff::ir
