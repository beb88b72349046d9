#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/bits.hpp"

namespace tuff::ir {

namespace {

constexpr int kHalfMantissaBits = 10;
constexpr int kHalfMinExponent = -14;
constexpr uint64_t kHalfSign = 0x8000;
constexpr uint64_t kHalfInfinity = 0x7c00;
constexpr uint64_t kHalfNan = 0x7e00;

uint64_t encodeHalf(double value) {
  const uint64_t sign = std::signbit(value) ? kHalfSign : 0;
  if (!std::isfinite(value)) {
    return sign | (std::isnan(value) ? kHalfNan : kHalfInfinity);
  }
  const int exponent = std::max(std::ilogb(value), kHalfMinExponent);
  const double mantissa = std::nearbyint(std::ldexp(std::abs(value), kHalfMantissaBits - exponent));
  // The mantissa's leading bit, and any carry from rounding, add to the exponent field.
  const auto field = static_cast<uint64_t>(exponent - kHalfMinExponent) << kHalfMantissaBits;
  return sign | std::min(field + static_cast<uint64_t>(mantissa), kHalfInfinity);
}

double decodeHalf(uint64_t bits) {
  const uint64_t magnitude = bits & ~kHalfSign;
  double value = magnitude == kHalfInfinity ? INFINITY : NAN;
  if (magnitude < kHalfInfinity) {
    const int field = std::max(static_cast<int>(magnitude >> kHalfMantissaBits) - 1, 0);
    const uint64_t mantissa = magnitude - (static_cast<uint64_t>(field) << kHalfMantissaBits);
    value = std::ldexp(static_cast<double>(mantissa), field + kHalfMinExponent - kHalfMantissaBits);
  }
  return (bits & kHalfSign) != 0 ? -value : value;
}

uint64_t reverseBits(uint64_t value, uint32_t width) {
  uint64_t result = 0;
  for (uint32_t bit = 0; bit < width; ++bit) {
    result = result << 1 | (value >> bit & 1);
  }
  return result;
}

std::optional<uint64_t> divide(Op op, uint64_t a, uint64_t b, uint32_t width) {
  const int64_t signedA = signExtend(a, width);
  const int64_t signedB = signExtend(b, width);
  if (b == 0) {
    return 0;
  }
  if (op == Op::UDiv || op == Op::URem) {
    return op == Op::UDiv ? a / b : a % b;
  }
  if (signedB == -1) {
    return op == Op::SDiv ? -a : 0;
  }
  return op == Op::SDiv ? signedA / signedB : signedA % signedB;
}

std::optional<uint64_t> evaluateInteger(Op op, uint64_t a, uint64_t b, uint32_t width) {
  const int64_t signedA = signExtend(a, width);
  const int64_t signedB = signExtend(b, width);
  const uint64_t shift = b % width;
  switch (op) {
      // clang-format off
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Shl: return a << shift;
    case Op::LShr: return a >> shift;
    case Op::AShr: return signedA >> shift;
    case Op::UMin: return std::min(a, b);
    case Op::UMax: return std::max(a, b);
    case Op::SMin: return std::min(signedA, signedB);
    case Op::SMax: return std::max(signedA, signedB);
    case Op::PopCount: return std::popcount(a);
    case Op::LeadingZeros: return width - std::bit_width(a);
    case Op::TrailingZeros: return std::min<uint32_t>(std::countr_zero(a), width);
    case Op::BitReverse: return reverseBits(a, width);
    case Op::Eq: return a == b;
    case Op::Ne: return a != b;
    case Op::ULt: return a < b;
    case Op::ULe: return a <= b;
    case Op::SLt: return signedA < signedB;
    case Op::SLe: return signedA <= signedB;
    default: return divide(op, a, b, width);
      // clang-format on
  }
}

template <class Float>
std::optional<uint64_t> evaluateFloat(Op op, std::span<const Constant> operands) {
  const auto a = static_cast<Float>(decodeFloat(operands.front()));
  const auto b = static_cast<Float>(decodeFloat(operands[operands.size() / 2]));
  const auto c = static_cast<Float>(decodeFloat(operands.back()));
  const auto bits = [&](Float value) { return encodeFloat(operands.front().type, value); };
  switch (op) {
      // clang-format off
    case Op::FAdd: return bits(a + b);
    case Op::FSub: return bits(a - b);
    case Op::FMul: return bits(a * b);
    case Op::FDiv: return bits(a / b);
    case Op::FMin: return operands[a < b ? 0 : 1].bits;
    case Op::FMax: return operands[a > b ? 0 : 1].bits;
    case Op::Fma: return bits(std::fma(a, b, c));
    case Op::FNeg: return bits(-a);
    case Op::FAbs: return bits(std::abs(a));
    case Op::Sqrt: return bits(std::sqrt(a));
    case Op::Floor: return bits(std::floor(a));
    case Op::Ceil: return bits(std::ceil(a));
    case Op::Trunc: return bits(std::trunc(a));
    case Op::RoundEven: return bits(std::nearbyint(a));
    case Op::FEq: return a == b;
    case Op::FNe: return a != b;
    case Op::FLt: return a < b;
    default: return a <= b;
      // clang-format on
  }
}

// Through float directly, since by way of double a 64-bit integer would be rounded twice.
template <class Integer>
uint64_t integerToFloat(Type type, Integer value) {
  return encodeFloat(type,
                     type == Type::F32 ? static_cast<float>(value) : static_cast<double>(value));
}

std::optional<uint64_t> floatToInteger(Op op, Type type, double value) {
  const bool isSigned = op == Op::FToS;
  const double end = std::ldexp(1.0, static_cast<int>(bitCount(type)) - (isSigned ? 1 : 0));
  const double whole = std::trunc(value);
  if (whole >= (isSigned ? -end : 0.0) && whole < end) {
    return isSigned ? static_cast<int64_t>(whole) : static_cast<uint64_t>(whole);
  }
  return std::nullopt;
}

std::optional<uint64_t> evaluateConversion(Op op, Type type, Constant from) {
  switch (op) {
    case Op::SExt:
    case Op::IndexExt:
      return signExtend(from.bits, bitCount(from.type));
    case Op::FConvert:
      return encodeFloat(type, decodeFloat(from));
    case Op::SToF:
      return integerToFloat(type, signExtend(from.bits, bitCount(from.type)));
    case Op::UToF:
      return integerToFloat(type, from.bits);
    case Op::FToS:
    case Op::FToU:
      return floatToInteger(op, type, decodeFloat(from));
    default:
      return from.bits;
  }
}

std::optional<uint64_t> evaluateUnmasked(Op op, Type type, std::span<const Constant> operands) {
  const Constant first = operands.front();
  if (op == Op::Select) {
    return operands[first.bits != 0 ? 1 : 2].bits;
  }
  if (infoOf(op).opClass == OpClass::Conversion) {
    return evaluateConversion(op, type, first);
  }
  switch (first.type) {
    case Type::F16:
      return std::nullopt;
    case Type::F32:
      return evaluateFloat<float>(op, operands);
    case Type::F64:
      return evaluateFloat<double>(op, operands);
    default:
      return evaluateInteger(op, first.bits, operands.back().bits, bitCount(first.type));
  }
}

}  // namespace

std::optional<uint64_t> evaluate(Op op, Type resultType, std::span<const Constant> operands) {
  const std::optional<uint64_t> bits = evaluateUnmasked(op, resultType, operands);
  return bits ? std::optional(*bits & lowBits(bitCount(resultType))) : std::nullopt;
}

uint64_t encodeFloat(Type type, double value) {
  if (type == Type::F16) {
    return encodeHalf(value);
  }
  return type == Type::F32 ? std::bit_cast<uint32_t>(static_cast<float>(value))
                           : std::bit_cast<uint64_t>(value);
}

double decodeFloat(Constant constant) {
  if (constant.type == Type::F16) {
    return decodeHalf(constant.bits);
  }
  return constant.type == Type::F32 ? std::bit_cast<float>(static_cast<uint32_t>(constant.bits))
                                    : std::bit_cast<double>(constant.bits);
}

}  // namespace tuff::ir
