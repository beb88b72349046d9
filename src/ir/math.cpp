#include "ir/math.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <span>

namespace tuff::ir {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr float kLog2E = std::numbers::log2e_v<float>;
constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kSmallestNormal = std::numeric_limits<float>::min();
constexpr uint32_t kSignBit = 0x8000'0000;
constexpr uint32_t kMantissaBits = 23;
// Adding this rounds to an integer, and leaves that integer in the sum's low bits.
constexpr float kRoundingBias = 0x1.8p23F;

// Minimax fits by the Remez exchange, lowest power first.
// 2^f on [0, 1], relative error 8e-8.
constexpr std::array kExp2{1.0F,          0.693151295F,   0.240164444F,
                           0.0557999127F, 0.00901703071F, 0.00186712982F};
// log2(1 + f) / f on [sqrt(1/2) - 1, sqrt(2) - 1], absolute error of the logarithm 5e-8.
constexpr std::array kLog2{1.4426949F,   -0.72135675F, 0.480934829F, -0.360098004F,
                           0.286783367F, -0.25003016F, 0.236471623F, -0.145414054F};
// The rest are in x^2. sin(x) / x and cos(x) up to pi/2, errors 5e-8. The sine never rounds
// above 1.
constexpr std::array kSin{1.0F, -0.166666597F, 0.00833306648F, -0.000198096022F, 2.605e-6F};
constexpr std::array kCos{1.0F, -0.499999315F, 0.0416639894F, -0.00138559274F, 2.31943868e-5F};
// atan(x) / x up to 1, relative error 7e-7.
constexpr std::array kAtan{1.0F,          -0.333284914F,  0.198978737F,  -0.135445774F,
                           0.0848410502F, -0.0377967358F, 0.00810637325F};
// asin(x) / x up to 1/2, relative error 9e-8.
constexpr std::array kAsin{1.0F, 0.16665563F, 0.0754093602F, 0.040007174F, 0.0500108711F};

U32 signOf(F32 x) {
  return bitCast<uint32_t>(x) & kSignBit;
}

F32 flipSign(F32 x, U32 sign) {
  return bitCast<float>(bitCast<uint32_t>(x) ^ sign);
}

// Unlike `clamp`, this keeps a NaN.
F32 saturate(F32 x, float low, float high) {
  return min(F32(high), max(F32(low), x));
}

// An angle as `remainder` plus a whole number of half turns, each of which flips the sign.
struct ReducedAngle {
  F32 remainder;
  U32 sign;
};

ReducedAngle reduceAngle(F32 radians) {
  constexpr auto kPiTail = static_cast<float>(std::numbers::pi - double{kPi});
  const F32 biased = fma(radians, std::numbers::inv_pi_v<float>, kRoundingBias);
  const F32 halfTurns = biased - kRoundingBias;
  const F32 remainder = fma(halfTurns, -kPiTail, fma(halfTurns, -kPi, radians));
  // The remainder only strays for angles so large that neighbouring floats are radians apart.
  return {saturate(remainder, -kPi / 2, kPi / 2), bitCast<uint32_t>(biased) << 31};
}

F32 sinOfRemainder(F32 x) {
  return x * polynomial(x * x, kSin);
}

// Beyond 1/2, asin(x) is pi/2 - 2 * asin(sqrt((1 - x) / 2)).
struct ReducedArcsine {
  Bool reflected;
  F32 angle;  // Not negative
};

ReducedArcsine reduceArcsine(F32 x) {
  const Bool reflected = abs(x) > 0.5F;
  const F32 square = select(reflected, fma(abs(x), -0.5F, 0.5F), x * x);
  return {reflected, select(reflected, sqrt(square), abs(x)) * polynomial(square, kAsin)};
}

// The angle of the point (x, y), for coordinates that are not negative.
F32 firstQuadrantAngle(F32 y, F32 x) {
  const Bool steep = y > x;
  // Two infinities have a ratio of one.
  const F32 ratio = select(x == y, F32(1.0F), select(steep, x, y) / select(steep, y, x));
  const F32 angle = ratio * polynomial(ratio * ratio, kAtan);
  return select(steep, kPi / 2 - angle, angle);
}

// e^|x| / 2. Vulkan defines sinh and cosh through exp, so they overflow where it does.
F32 halfExp(F32 x) {
  return exp2(abs(x) * kLog2E) * 0.5F;
}

// An odd function from its magnitude. Near zero that formula cancels, so x + cubic * x^3 is used.
F32 oddFunction(F32 x, float cubic, F32 magnitude) {
  const F32 series = x * fma(x * x, cubic, 1.0F);
  return select(abs(x) < 0.0625F, series, flipSign(magnitude, signOf(x)));
}

F32 wholePower(F32 base, uint32_t exponent) {
  if (exponent == 1) {
    return base;
  }
  const F32 root = wholePower(base, exponent / 2);
  return exponent % 2 == 0 ? root * root : root * root * base;
}

}  // namespace

F32 polynomial(F32 x, std::span<const float> coefficients) {
  F32 sum = coefficients.back();
  for (size_t power = coefficients.size() - 1; power-- > 0;) {
    sum = fma(sum, x, coefficients[power]);
  }
  return sum;
}

F32 exp2(F32 x) {
  // At these bounds the scale's exponent field means zero and infinity.
  const F32 bounded = saturate(x, -127.0F, 128.0F);
  const F32 whole = floor(bounded);
  const U32 scale = bitCast<uint32_t>(whole + (kRoundingBias + 127.0F)) << kMantissaBits;
  return polynomial(bounded - whole, kExp2) * bitCast<float>(scale);
}

F32 exp(F32 x) {
  return exp2(x * kLog2E);
}

F32 log2(F32 x) {
  constexpr auto kRootOfHalf = std::bit_cast<int32_t>(std::numbers::sqrt2_v<float> / 2);
  const I32 bits = bitCast<int32_t>(x);
  const I32 exponent = (bits - kRootOfHalf) >> kMantissaBits;
  const F32 fraction = bitCast<float>(bits - (exponent << kMantissaBits)) - 1.0F;
  const F32 ordinary = fma(fraction, polynomial(fraction, kLog2), cast<float>(exponent));
  const F32 belowNormal =
      select(x < 0.0F, F32(std::numeric_limits<float>::quiet_NaN()), -kInfinity);
  return select(x < kSmallestNormal, belowNormal, select(x < kInfinity, ordinary, x));
}

F32 coarseLog2(F32 x) {
  // A float's bits are already a piecewise linear logarithm. This is the bulge over each piece.
  constexpr std::array kBulge{0.438725677F, -0.239057987F, 0.0821304907F};
  constexpr auto kOne = std::bit_cast<int32_t>(1.0F);
  const I32 bits = bitCast<int32_t>(x) - kOne;
  const F32 fraction = bitCast<float>((bits & ((1 << kMantissaBits) - 1)) | kOne) - 1.0F;
  const F32 bulge = fma(-fraction, fraction, fraction) * polynomial(fraction, kBulge);
  return fma(cast<float>(bits), 0x1p-23F, bulge);
}

F32 log(F32 x) {
  return log2(x) * std::numbers::ln2_v<float>;
}

F32 pow(F32 base, F32 exponent) {
  if (exponent.value()->isConstant()) {
    const auto known = std::bit_cast<float>(static_cast<uint32_t>(exponent.value()->literal));
    if (known >= 1.0F && known <= 256.0F && known == std::floor(known)) {
      return wholePower(base, static_cast<uint32_t>(known));
    }
  }
  return exp2(exponent * log2(base));
}

F32 sin(F32 radians) {
  const auto [remainder, sign] = reduceAngle(radians);
  return flipSign(sinOfRemainder(remainder), sign);
}

F32 cos(F32 radians) {
  const auto [remainder, sign] = reduceAngle(radians);
  return flipSign(polynomial(remainder * remainder, kCos), sign);
}

F32 tan(F32 radians) {
  const F32 remainder = reduceAngle(radians).remainder;
  return sinOfRemainder(remainder) / polynomial(remainder * remainder, kCos);
}

F32 asin(F32 x) {
  const auto [reflected, angle] = reduceArcsine(x);
  return flipSign(select(reflected, fma(angle, -2.0F, kPi / 2), angle), signOf(x));
}

F32 acos(F32 x) {
  const auto [reflected, angle] = reduceArcsine(x);
  const F32 ofMagnitude = select(reflected, angle + angle, kPi / 2 - angle);
  return select(x < 0.0F, kPi - ofMagnitude, ofMagnitude);
}

F32 atan(F32 x) {
  return flipSign(firstQuadrantAngle(abs(x), 1.0F), signOf(x));
}

F32 atan2(F32 y, F32 x) {
  // The lower bound makes the origin's angle zero.
  const F32 angle = firstQuadrantAngle(abs(y), max(F32(kSmallestNormal / 0x1p23F), abs(x)));
  return flipSign(select(x < 0.0F, kPi - angle, angle), signOf(y));
}

F32 sinh(F32 x) {
  const F32 half = halfExp(x);
  return oddFunction(x, 1.0F / 6, half - 0.25F / half);
}

F32 cosh(F32 x) {
  const F32 half = halfExp(x);
  return half + 0.25F / half;
}

F32 tanh(F32 x) {
  return oddFunction(x, -1.0F / 3, 1.0F - 2.0F / (exp2(abs(x) * (2 * kLog2E)) + 1.0F));
}

// In these two, `min` takes over where the square overflows.
F32 asinh(F32 x) {
  return oddFunction(x, -1.0F / 6, log(abs(x) + min(abs(x) + 1.0F, sqrt(fma(x, x, 1.0F)))));
}

F32 acosh(F32 x) {
  return log(x + min(x, sqrt(fma(x, x, -1.0F))));
}

F32 atanh(F32 x) {
  const F32 ratio = (1.0F + abs(x)) / (1.0F - abs(x));
  return oddFunction(x, 1.0F / 3, log2(ratio) * (std::numbers::ln2_v<float> / 2));
}

}  // namespace tuff::ir
