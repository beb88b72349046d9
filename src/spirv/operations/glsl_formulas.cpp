// The functions of GLSL.std.450 that work component by component.
#include <spirv/unified1/GLSL.std.450.h>

#include <numbers>

#include "ir/math.hpp"
#include "spirv/operations/families.hpp"
#include "spirv/operations/formula.hpp"

namespace tuff::spirv {
namespace {

using enum Domain;
using S = Scalar;

Scalar clampScalar(Scalar x, Operand low, Operand high) {
  return min(max(x, low), high);
}

Scalar clampSigned(Scalar x, Operand low, Operand high) {
  return apply(ir::Op::SMin, apply(ir::Op::SMax, x, low), high);
}

Scalar smoothStep(Scalar low, Scalar high, Scalar x) {
  const Scalar ramp = clampScalar((x - low) / (high - low), 0, 1);
  return ramp * ramp * (ramp * -2 + 3);
}

// Minus one for zero.
Scalar highestBit(Scalar x) {
  return (x.bitCount() - 1) - apply(ir::Op::LeadingZeros, x);
}

Scalar lowestBit(Scalar x) {
  return select(x == 0, -1, apply(ir::Op::TrailingZeros, x));
}

constexpr FormulaRow<GLSLstd450> kGlslFormulas[] = {
    {GLSLstd450Round, Float, ir::Op::RoundEven},
    {GLSLstd450RoundEven, Float, ir::Op::RoundEven},
    {GLSLstd450Trunc, Float, ir::Op::Trunc},
    {GLSLstd450Floor, Float, ir::Op::Floor},
    {GLSLstd450Ceil, Float, ir::Op::Ceil},
    {GLSLstd450Fract, Float, [](S x) { return x - apply(ir::Op::Floor, x); }},
    {GLSLstd450FAbs, Float, ir::Op::FAbs},
    {GLSLstd450SAbs, Integer, [](S x) { return abs(x); }},
    {GLSLstd450FSign, Float,
     [](S x) { return select(x > 0, 1, select(x < 0, -1, literal(x.type(), 0))); }},
    {GLSLstd450SSign, Integer, [](S x) { return clampSigned(x, -1, 1); }},

    {GLSLstd450FMin, Float, [](S a, S b) { return min(a, b); }},
    {GLSLstd450UMin, Integer, ir::Op::UMin},
    {GLSLstd450SMin, Integer, ir::Op::SMin},
    {GLSLstd450NMin, Float, minNumber},
    {GLSLstd450FMax, Float, [](S a, S b) { return max(a, b); }},
    {GLSLstd450UMax, Integer, ir::Op::UMax},
    {GLSLstd450SMax, Integer, ir::Op::SMax},
    {GLSLstd450NMax, Float, maxNumber},
    {GLSLstd450FClamp, Float, [](S x, S low, S high) { return clampScalar(x, low, high); }},
    {GLSLstd450UClamp, Integer, [](S x, S low, S high) { return clampScalar(x, low, high); }},
    {GLSLstd450SClamp, Integer, [](S x, S low, S high) { return clampSigned(x, low, high); }},
    {GLSLstd450NClamp, Float,
     [](S x, S low, S high) { return minNumber(maxNumber(x, low), high); }},

    {GLSLstd450FMix, Float, [](S x, S y, S a) { return x * (1 - a) + y * a; }},
    {GLSLstd450Step, Float, [](S edge, S x) { return select(x < edge, 0, literal(x.type(), 1)); }},
    {GLSLstd450SmoothStep, Float, smoothStep},
    {GLSLstd450Fma, Float, ir::Op::Fma},

    {GLSLstd450Sqrt, Float, ir::Op::Sqrt},
    {GLSLstd450InverseSqrt, Float, [](S x) { return 1 / apply(ir::Op::Sqrt, x); }},
    {GLSLstd450Pow, Float, ir::pow},
    {GLSLstd450Exp, Float, ir::exp},
    {GLSLstd450Log, Float, ir::log},
    {GLSLstd450Exp2, Float, ir::exp2},
    {GLSLstd450Log2, Float, ir::log2},

    {GLSLstd450Radians, Float, [](S x) { return x * (std::numbers::pi / 180); }},
    {GLSLstd450Degrees, Float, [](S x) { return x * (180 / std::numbers::pi); }},
    {GLSLstd450Sin, Float, ir::sin},
    {GLSLstd450Cos, Float, ir::cos},
    {GLSLstd450Tan, Float, ir::tan},
    {GLSLstd450Asin, Float, ir::asin},
    {GLSLstd450Acos, Float, ir::acos},
    {GLSLstd450Atan, Float, ir::atan},
    {GLSLstd450Atan2, Float, ir::atan2},
    {GLSLstd450Sinh, Float, ir::sinh},
    {GLSLstd450Cosh, Float, ir::cosh},
    {GLSLstd450Tanh, Float, ir::tanh},
    {GLSLstd450Asinh, Float, ir::asinh},
    {GLSLstd450Acosh, Float, ir::acosh},
    {GLSLstd450Atanh, Float, ir::atanh},

    {GLSLstd450FindILsb, Integer, lowestBit},
    {GLSLstd450FindUMsb, Integer, highestBit},
    {GLSLstd450FindSMsb, Integer, [](S x) { return highestBit(select(isNegative(x), ~x, x)); }},
};

}  // namespace

bool translateGlslFormula(Translation& t, uint32_t function, const Instruction& instruction) {
  return applyTable(t, instruction, kGlslFormulas, function);
}

}  // namespace tuff::spirv
