#include "spirv/translate/scalar.hpp"

#include <array>
#include <utility>

#include "spirv/reader/instruction.hpp"

namespace tuff::spirv {
namespace {

thread_local FloatRules currentRules;

Scalar applyByType(ir::Op forIntegers, ir::Op forFloats, Operand a, Operand b) {
  return apply(ir::isFloat(a.beside(b).type()) ? forFloats : forIntegers, a, b);
}

Scalar applyShift(ir::Op op, Operand a, Operand count) {
  const Scalar shifted = a.beside(count);
  return apply(op, shifted, count.beside(shifted).toUnsigned(shifted.type()));
}

// Equal floats differ at most in the sign of zero, which `combineSigns` settles.
Scalar withOrderedZeros(Scalar chosen, ir::Op combineSigns, Operand a, Operand b) {
  if (!currentRules.ordersZeros || !ir::isFloat(chosen.type())) {
    return chosen;
  }
  const Scalar bits = apply(combineSigns, a.beside(b).bits(), b.beside(a).bits());
  return select(a == b, bits.bitsAs(chosen.type()), chosen);
}

}  // namespace

ir::Value Scalar::expect(ir::Type wanted) const {
  if (type() != wanted) {
    rejectShader("an operand is {} instead of {}", ir::nameOf(type()), ir::nameOf(wanted));
  }
  return value_;
}

Scalar Scalar::convert(ir::Op op, ir::Type to) const {
  return Scalar(ir::Builder::current().convert(op, to, value_));
}

Scalar Scalar::toUnsigned(ir::Type to) const {
  return convert(ir::bitCount(to) < bitCount() ? ir::Op::Narrow : ir::Op::ZExt, to);
}

Scalar Scalar::toSigned(ir::Type to) const {
  return convert(ir::bitCount(to) < bitCount() ? ir::Op::Narrow : ir::Op::SExt, to);
}

Scalar Operand::withType(ir::Type type) const {
  if (scalar_.value() != nullptr) {
    return scalar_;
  }
  ir::Builder& b = ir::Builder::current();
  return Scalar(ir::isFloat(type) ? b.floatConstant(type, real_) : b.constant(type, bits_));
}

Scalar Operand::beside(const Operand& other) const {
  return scalar_.value() != nullptr ? scalar_ : withType(other.scalar_.type());
}

FloatRules FloatRules::of(uint32_t fastMath) {
  return {.mayFuse = hasAny(fastMath, kFastMathAllowContract),
          .ordersZeros = !hasAny(fastMath, spv::FPFastMathModeMask::NSZ)};
}

FloatRulesScope::FloatRulesScope(FloatRules rules) : outer_(std::exchange(currentRules, rules)) {}

FloatRulesScope::~FloatRulesScope() {
  currentRules = outer_;
}

Scalar apply(ir::Op op, ScalarSpan operands) {
  std::array<ir::Value, 3> values{};
  for (size_t index = 0; index < operands.size(); ++index) {
    values.at(index) = operands[index].value();
  }
  const ir::Fusion fusion = currentRules.mayFuse ? ir::Fusion::Allowed : ir::Fusion::Forbidden;
  return Scalar(ir::Builder::current().emit(op, std::span(values).first(operands.size()), fusion));
}

Scalar apply(ir::Op op, Scalar a) {
  return apply(op, ScalarSpan(&a, 1));
}

Scalar apply(ir::Op op, Operand a, Operand b) {
  const Scalar operands[] = {a.beside(b), b.beside(a)};
  return apply(op, operands);
}

Scalar operator+(Operand a, Operand b) {
  return applyByType(ir::Op::Add, ir::Op::FAdd, a, b);
}

Scalar operator-(Operand a, Operand b) {
  return applyByType(ir::Op::Sub, ir::Op::FSub, a, b);
}

Scalar operator*(Operand a, Operand b) {
  return applyByType(ir::Op::Mul, ir::Op::FMul, a, b);
}

Scalar operator/(Operand a, Operand b) {
  return applyByType(ir::Op::UDiv, ir::Op::FDiv, a, b);
}

Scalar operator&(Operand a, Operand b) {
  return apply(ir::Op::And, a, b);
}

Scalar operator|(Operand a, Operand b) {
  return apply(ir::Op::Or, a, b);
}

Scalar operator^(Operand a, Operand b) {
  return apply(ir::Op::Xor, a, b);
}

Scalar operator<<(Operand a, Operand count) {
  return applyShift(ir::Op::Shl, a, count);
}

Scalar operator>>(Operand a, Operand count) {
  return applyShift(ir::Op::LShr, a, count);
}

Scalar operator-(Scalar a) {
  return ir::isFloat(a.type()) ? apply(ir::Op::FNeg, a) : 0 - a;
}

Scalar operator~(Scalar a) {
  return a ^ -1;
}

Scalar operator!(Scalar a) {
  return !a.as<bool>();
}

Scalar operator==(Operand a, Operand b) {
  return applyByType(ir::Op::Eq, ir::Op::FEq, a, b);
}

Scalar operator!=(Operand a, Operand b) {
  return applyByType(ir::Op::Ne, ir::Op::FNe, a, b);
}

Scalar operator<(Operand a, Operand b) {
  return applyByType(ir::Op::ULt, ir::Op::FLt, a, b);
}

Scalar operator<=(Operand a, Operand b) {
  return applyByType(ir::Op::ULe, ir::Op::FLe, a, b);
}

Scalar operator>(Operand a, Operand b) {
  return b < a;
}

Scalar operator>=(Operand a, Operand b) {
  return b <= a;
}

Scalar select(Scalar condition, Operand a, Operand b) {
  const Scalar operands[] = {condition, a.beside(b), b.beside(a)};
  return apply(ir::Op::Select, operands);
}

Scalar min(Operand a, Operand b) {
  return withOrderedZeros(applyByType(ir::Op::UMin, ir::Op::FMin, a, b), ir::Op::Or, a, b);
}

Scalar max(Operand a, Operand b) {
  return withOrderedZeros(applyByType(ir::Op::UMax, ir::Op::FMax, a, b), ir::Op::And, a, b);
}

Scalar minNumber(Scalar a, Scalar b) {
  return select(isNan(b), a, min(a, b));
}

Scalar maxNumber(Scalar a, Scalar b) {
  return select(isNan(b), a, max(a, b));
}

Scalar abs(Scalar a) {
  return ir::isFloat(a.type()) ? apply(ir::Op::FAbs, a) : apply(ir::Op::SMax, a, -a);
}

Scalar isNan(Scalar a) {
  return apply(ir::Op::FNe, a, a);
}

Scalar isNegative(Scalar a) {
  return apply(ir::Op::SLt, a.bits(), 0);
}

uint64_t signBit(ir::Type type) {
  return uint64_t{1} << (ir::bitCount(type) - 1);
}

Scalars regroupBits(ScalarSpan parts, ir::Type to) {
  const uint32_t fromBits = parts.front().bitCount();
  const uint32_t toBits = ir::bitCount(to);
  if (fromBits < 8 || toBits < 8 || parts.size() * fromBits % toBits != 0) {
    rejectShader("the sizes do not match");
  }
  const ir::Type integer = ir::asInteger(to);
  Scalars result;
  for (uint32_t first = 0; first < parts.size() * fromBits; first += toBits) {
    const Scalar lowest = parts[first / fromBits];
    if (fromBits == toBits) {
      result.push_back(lowest.bitsAs(to));
      continue;
    }
    Scalar bits = (lowest.bits() >> first % fromBits).toUnsigned(integer);
    for (uint32_t shift = fromBits; shift < toBits; shift += fromBits) {
      bits = bits | (parts[(first + shift) / fromBits].bits().toUnsigned(integer) << shift);
    }
    result.push_back(bits.bitsAs(to));
  }
  return result;
}

}  // namespace tuff::spirv
