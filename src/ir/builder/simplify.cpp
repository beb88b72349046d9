#include "ir/builder/simplify.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/bits.hpp"
#include "ir/evaluate.hpp"

namespace tuff::ir {

namespace {

uint64_t allOnes(Type type) {
  return lowBits(bitCount(type));
}

bool isNonNegative(Value value) {
  return value->maxValue <= allOnes(value->type) / 2;
}

bool isPowerOfTwo(Value value) {
  return value->isConstant() && std::has_single_bit(value->literal);
}

// Whether `value` is `something op constant`.
bool hasConstant(Value value, Op op) {
  return value->op == op && value->operands[1]->isConstant();
}

bool isNot(Value value) {
  return value->type == Type::Bool && hasConstant(value, Op::Xor);
}

uint64_t onesCovering(uint64_t value) {
  return lowBits(std::bit_width(value));
}

Value negate(Builder& b, Value condition) {
  return b.emit(Op::Xor, {condition, b.constant(Type::Bool, 1)});
}

// (x op c1) op c2 is x op (c1 op c2).
Value mergeConstants(Builder& b, Op op, Value x, Value y) {
  if (y->isConstant() && hasConstant(x, op)) {
    return b.emit(op, {x->operands[0], b.emit(op, {x->operands[1], y})});
  }
  return nullptr;
}

// Constants move outwards, so that neighbouring addresses share all but a displacement.
Value simplifyAdd(Builder& b, Value x, Value y) {
  if (y->isConstant()) {
    return y->literal == 0 ? x : mergeConstants(b, Op::Add, x, y);
  }
  if (hasConstant(y, Op::Add)) {
    std::swap(x, y);
  }
  if (hasConstant(x, Op::Add)) {
    return b.emit(Op::Add, {b.emit(Op::Add, {x->operands[0], y}), x->operands[1]});
  }
  return nullptr;
}

Value simplifySub(Builder& b, Value x, Value y) {
  if (y->isConstant()) {
    return b.emit(Op::Add, {x, b.constant(y->type, -y->literal)});
  }
  return x == y ? b.constant(x->type, 0) : nullptr;
}

Value simplifyMul(Builder& b, Value x, Value y) {
  if (!y->isConstant()) {
    return nullptr;
  }
  if (y->literal <= 1) {
    return y->literal == 0 ? y : x;
  }
  if (hasConstant(x, Op::Add)) {
    return b.emit(Op::Add,
                  {b.emit(Op::Mul, {x->operands[0], y}), b.emit(Op::Mul, {x->operands[1], y})});
  }
  return mergeConstants(b, Op::Mul, x, y);
}

Value simplifyDivision(Builder& b, Op op, Value x, Value y) {
  const bool isSigned = op == Op::SDiv || op == Op::SRem;
  const bool isRemainder = op == Op::URem || op == Op::SRem;
  if (isSigned && isNonNegative(x) && isNonNegative(y)) {
    return b.emit(isRemainder ? Op::URem : Op::UDiv, {x, y});
  }
  if (!isSigned && y->isConstant() && x->maxValue < y->literal) {
    return isRemainder ? x : b.constant(x->type, 0);
  }
  if (!isSigned && isPowerOfTwo(y)) {
    return isRemainder ? b.emit(Op::And, {x, b.constant(x->type, y->literal - 1)})
                       : b.emit(Op::LShr, {x, b.constant(x->type, std::countr_zero(y->literal))});
  }
  // A remainder shares its division with the quotient, which is usually wanted too.
  if (isRemainder && (isSigned || !y->isConstant())) {
    const Value quotient = b.emit(isSigned ? Op::SDiv : Op::UDiv, {x, y});
    return b.emit(Op::Sub, {x, b.emit(Op::Mul, {quotient, y})});
  }
  return nullptr;
}

Value simplifyShift(Builder& b, Op op, Value x, Value y) {
  if (op == Op::AShr && isNonNegative(x)) {
    return b.emit(Op::LShr, {x, y});
  }
  if (!y->isConstant()) {
    return nullptr;
  }
  const uint64_t count = y->literal % bitCount(x->type);
  if (op == Op::Shl || count == 0) {
    return b.emit(Op::Mul, {x, b.constant(x->type, uint64_t{1} << count)});
  }
  return count != y->literal ? b.emit(op, {x, b.constant(x->type, count)}) : nullptr;
}

Value invertComparison(Builder& b, Value comparison) {
  const auto swapped = [&](Op op) {
    return b.emit(op, {comparison->operands[1], comparison->operands[0]});
  };
  switch (comparison->op) {
      // clang-format off
    case Op::Eq: return swapped(Op::Ne);
    case Op::Ne: return swapped(Op::Eq);
    case Op::ULt: return swapped(Op::ULe);
    case Op::ULe: return swapped(Op::ULt);
    case Op::SLt: return swapped(Op::SLe);
    case Op::SLe: return swapped(Op::SLt);
    case Op::FEq: return swapped(Op::FNe);
    case Op::FNe: return swapped(Op::FEq);
    default: return nullptr;
      // clang-format on
  }
}

Value simplifyLogic(Builder& b, Op op, Value x, Value y) {
  const Type type = x->type;
  if (x == y) {
    return op == Op::Xor ? b.constant(type, 0) : x;
  }
  if ((isNot(x) && x->operands[0] == y) || (isNot(y) && y->operands[0] == x)) {
    return b.constant(type, op == Op::And ? 0 : 1);
  }
  if (!y->isConstant()) {
    return nullptr;
  }
  if (y->literal == 0) {
    return op == Op::And ? y : x;
  }
  if (op != Op::Xor && (onesCovering(x->maxValue) & ~y->literal) == 0) {
    return op == Op::And ? x : y;
  }
  if (op == Op::Xor && isComparison(x->op)) {
    return invertComparison(b, x);
  }
  return mergeConstants(b, op, x, y);
}

Value simplifyMinMax(Builder& b, Op op, Value x, Value y) {
  const bool isMin = op == Op::UMin || op == Op::SMin;
  if (op == Op::SMin || op == Op::SMax) {
    const bool signless = isNonNegative(x) && isNonNegative(y);
    return signless ? b.emit(isMin ? Op::UMin : Op::UMax, {x, y}) : nullptr;
  }
  if (y->isConstant() && x->maxValue <= y->literal) {
    return isMin ? x : y;
  }
  if (y->isConstant(0)) {
    return isMin ? y : x;
  }
  return x == y ? x : nullptr;
}

Value simplifyEquality(Builder& b, Op op, Value x, Value y) {
  const bool wantsEqual = op == Op::Eq;
  if (x == y || (y->isConstant() && x->maxValue < y->literal)) {
    return b.constant(Type::Bool, (x == y) == wantsEqual);
  }
  if (x->type == Type::Bool) {
    const Value differs = b.emit(Op::Xor, {x, y});
    return wantsEqual ? negate(b, differs) : differs;
  }
  const bool choosesConstant =
      x->op == Op::Select && x->operands[1]->isConstant() && x->operands[2]->isConstant();
  if (choosesConstant && y->isConstant()) {
    return b.emit(Op::Select, {x->operands[0], b.emit(op, {x->operands[1], y}),
                               b.emit(op, {x->operands[2], y})});
  }
  return nullptr;
}

Value simplifyOrder(Builder& b, Op op, Value x, Value y) {
  const bool strict = op == Op::ULt || op == Op::SLt;
  if (x == y) {
    return b.constant(Type::Bool, !strict);
  }
  if (op == Op::SLt || op == Op::SLe) {
    const bool signless = isNonNegative(x) && isNonNegative(y);
    return signless ? b.emit(strict ? Op::ULt : Op::ULe, {x, y}) : nullptr;
  }
  const uint64_t leastX = x->isConstant() ? x->literal : 0;
  const uint64_t leastY = y->isConstant() ? y->literal : 0;
  if (strict ? x->maxValue < leastY : x->maxValue <= leastY) {
    return b.constant(Type::Bool, 1);
  }
  if (strict ? leastX >= y->maxValue : leastX > y->maxValue) {
    return b.constant(Type::Bool, 0);
  }
  return nullptr;
}

Value simplifySelect(Builder& b, Value condition, Value x, Value y) {
  if (condition->isConstant() || x == y) {
    return condition->isConstant(0) ? y : x;
  }
  if (isNot(condition)) {
    return b.emit(Op::Select, {condition->operands[0], y, x});
  }
  if (x->type != Type::Bool) {
    return nullptr;
  }
  return b.emit(Op::Or,
                {b.emit(Op::And, {condition, x}), b.emit(Op::And, {negate(b, condition), y})});
}

Value simplifyFloatScaling(Builder& b, Op op, Value x, Value y) {
  if (!y->isConstant()) {
    return nullptr;
  }
  const double factor = decodeFloat({y->type, y->literal});
  if (factor == 1.0) {
    return x;
  }
  // The bound keeps the reciprocal normal even in half precision.
  constexpr int kSafeExponent = 14;
  int exponent = 0;
  const bool hasExactReciprocal = std::abs(std::frexp(factor, &exponent)) == 0.5;
  if (op == Op::FDiv && hasExactReciprocal && std::abs(exponent) < kSafeExponent) {
    return b.emit(Op::FMul, {x, b.floatConstant(x->type, 1.0 / factor)}, Fusion::Forbidden);
  }
  return nullptr;
}

Value simplifyConversion(Builder& b, Op op, Type type, Value x) {
  if (x->type == Type::Bool) {
    return b.emit(Op::Select, {x, b.constant(type, 1), b.constant(type, 0)});
  }
  const bool extended = x->op == Op::ZExt || x->op == Op::SExt || x->op == Op::IndexExt;
  const bool undoes = op == Op::Narrow ? extended : op == Op::Bitcast && x->op == Op::Bitcast;
  if (undoes && x->operands[0]->type == type) {
    return x->operands[0];
  }
  // Before AVX-512, only signed conversions are single instructions.
  if (op == Op::UToF && isNonNegative(x)) {
    return b.convert(Op::SToF, type, x);
  }
  return nullptr;
}

uint64_t boundOrFull(const Inst& inst, uint32_t width, uint64_t full) {
  const auto bound = [&](size_t index) { return inst.operands[index]->maxValue; };
  const auto constantOr = [&](uint64_t fallback) {
    return inst.operands[1]->isConstant() ? inst.operands[1]->literal : fallback;
  };
  uint64_t result = 0;
  switch (inst.op) {
    case Op::Const:
      return inst.literal;
    case Op::LaneIndex:
      return width - 1;
    case Op::SubgroupIndex:
      return inst.scope->subgroupCount - 1;
    case Op::Ballot:
      return lowBits(width);
    case Op::Add:
      return __builtin_add_overflow(bound(0), bound(1), &result) ? full : result;
    case Op::Mul:
      return __builtin_mul_overflow(bound(0), bound(1), &result) ? full : result;
    case Op::UDiv:
      return constantOr(0) != 0 ? bound(0) / constantOr(0) : full;
    case Op::URem:
      return constantOr(0) - 1;
    case Op::LShr:
      return bound(0) >> constantOr(0);
    case Op::And:
    case Op::UMin:
      return std::min(bound(0), bound(1));
    case Op::Or:
    case Op::Xor:
      return onesCovering(bound(0) | bound(1));
    case Op::UMax:
      return std::max(bound(0), bound(1));
    case Op::SMax:
      return isNonNegative(inst.operands[1]) ? full / 2 : full;
    case Op::Select:
      return std::max(bound(1), bound(2));
    case Op::PopCount:
    case Op::LeadingZeros:
    case Op::TrailingZeros:
      return bitCount(inst.type);
    case Op::ZExt:
    case Op::Narrow:
    case Op::Shuffle:
      return bound(0);
    case Op::SExt:
    case Op::IndexExt:
      return isNonNegative(inst.operands[0]) ? bound(0) : full;
    default:
      return full;
  }
}

}  // namespace

Value simplify(Builder& b, Op op, Type type, std::span<const Value> operands) {
  const Value x = operands.front();
  const Value y = operands.back();
  switch (op) {
    case Op::Add:
      return simplifyAdd(b, x, y);
    case Op::Sub:
      return simplifySub(b, x, y);
    case Op::Mul:
      return simplifyMul(b, x, y);
    case Op::UDiv:
    case Op::SDiv:
    case Op::URem:
    case Op::SRem:
      return simplifyDivision(b, op, x, y);
    case Op::And:
    case Op::Or:
    case Op::Xor:
      return simplifyLogic(b, op, x, y);
    case Op::Shl:
    case Op::LShr:
    case Op::AShr:
      return simplifyShift(b, op, x, y);
    case Op::UMin:
    case Op::UMax:
    case Op::SMin:
    case Op::SMax:
      return simplifyMinMax(b, op, x, y);
    case Op::FMul:
    case Op::FDiv:
      return simplifyFloatScaling(b, op, x, y);
    case Op::FNeg:
      return x->op == Op::FNeg ? x->operands[0] : nullptr;
    case Op::Eq:
    case Op::Ne:
      return simplifyEquality(b, op, x, y);
    case Op::ULt:
    case Op::ULe:
    case Op::SLt:
    case Op::SLe:
      return simplifyOrder(b, op, x, y);
    case Op::Select:
      return simplifySelect(b, x, operands[1], y);
    case Op::Shuffle:
      return x->knownUniform || y->op == Op::LaneIndex ? x : nullptr;
    default:
      return infoOf(op).opClass == OpClass::Conversion ? simplifyConversion(b, op, type, x)
                                                       : nullptr;
  }
}

uint64_t upperBound(const Inst& inst, uint32_t width) {
  const uint64_t full = allOnes(inst.type);
  return std::min(boundOrFull(inst, width, full), full);
}

}  // namespace tuff::ir
