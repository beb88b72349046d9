#include "program/texel/srgb.hpp"

#include "ir/math.hpp"

namespace tuff::program {

using namespace ir;

// The polynomials are minimax fits, written so that they are exact at 1.

F32 srgbToLinear(F32 encoded) {
  // Relative error 2e-4, a fiftieth of the smallest step between 8-bit codes.
  constexpr std::array kSag{-0.000867406502F, 0.96444789F,  0.468664715F,
                            -0.314835272F,    0.251678358F, -0.0963328963F};
  const F32 curve = fma(encoded - 1.0F, polynomial(encoded, kSag), encoded);
  return select(encoded <= 0.04045F, encoded * (1 / 12.92F), curve);
}

F32 linearToSrgb(F32 linear) {
  // (2^f - 1) / f on [-1, 0], relative error 5e-6.
  constexpr std::array kGrowth{0.69306355F, 0.239456609F, 0.0532233245F, 0.006831751F};
  const F32 power = coarseLog2(linear) * (1 / 2.4F);
  const F32 whole = ceil(power);
  const F32 root = fma(power - whole, polynomial(power - whole, kGrowth), 1.0F);
  const I32 scaled = bitCast<int32_t>(root) + (cast<int32_t>(whole) << 23);
  return select(linear <= 0.0031308F, linear * 12.92F,
                fma(bitCast<float>(scaled) - 1.0F, 1.055F, 1.0F));
}

}  // namespace tuff::program
