// An IR value whose type is only known from the shader, with operators, so that one formula serves
// every width. Integers count as unsigned; signed operations are spelled out with `apply`.
#pragma once

#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "ir/expr.hpp"

namespace tuff::spirv {

class Scalar {
public:
  Scalar() = default;
  explicit Scalar(ir::Value value) : value_(value) {}
  template <class T>
  Scalar(ir::Expr<T> expr) : value_(expr.value()) {}

  ir::Value value() const { return value_; }
  ir::Type type() const { return value_->type; }
  uint32_t bitCount() const { return ir::bitCount(type()); }

  // The same value, which must have that type.
  template <class T>
  ir::Expr<T> as() const {
    return ir::Expr<T>::of(expect(ir::typeOf<T>()));
  }

  Scalar convert(ir::Op op, ir::Type to) const;
  // Widens or narrows.
  Scalar toUnsigned(ir::Type to) const;
  Scalar toSigned(ir::Type to) const;
  Scalar toFloat(ir::Type to) const { return convert(ir::Op::FConvert, to); }
  Scalar bitsAs(ir::Type to) const { return convert(ir::Op::Bitcast, to); }
  Scalar bits() const { return bitsAs(ir::asInteger(type())); }
  ir::U32 toU32() const { return ir::U32::of(toUnsigned(ir::Type::I32).value()); }

private:
  ir::Value expect(ir::Type wanted) const;

  ir::Value value_ = nullptr;
};

// A composite's scalars, in order. A matrix goes column by column.
using Scalars = std::vector<Scalar>;
using ScalarSpan = std::span<const Scalar>;

// A Scalar, or a literal that takes the type of the operand beside it.
class Operand {
public:
  Operand(Scalar scalar) : scalar_(scalar) {}
  template <class T>
    requires std::is_arithmetic_v<T>
  Operand(T literal) : real_(literal), bits_(std::is_integral_v<T> ? int64_t(literal) : 0) {}

  Scalar withType(ir::Type type) const;
  Scalar beside(const Operand& other) const;

private:
  Scalar scalar_;
  double real_ = 0;
  uint64_t bits_ = 0;
};

inline Scalar literal(ir::Type type, Operand value) {
  return value.withType(type);
}

struct FloatRules {
  // From the mask of a fast-math mode.
  static FloatRules of(uint32_t fastMath);

  bool mayFuse = true;
  bool ordersZeros = false;  // Whether min and max take -0 for less than +0
};

// Sets the rules for the float arithmetic that this thread builds, until the scope ends.
class FloatRulesScope {
public:
  explicit FloatRulesScope(FloatRules rules);
  FloatRulesScope(const FloatRulesScope&) = delete;
  FloatRulesScope& operator=(const FloatRulesScope&) = delete;
  ~FloatRulesScope();

private:
  FloatRules outer_;
};

Scalar apply(ir::Op op, ScalarSpan operands);
Scalar apply(ir::Op op, Scalar a);
Scalar apply(ir::Op op, Operand a, Operand b);

Scalar operator+(Operand a, Operand b);
Scalar operator-(Operand a, Operand b);
Scalar operator*(Operand a, Operand b);
Scalar operator/(Operand a, Operand b);
Scalar operator&(Operand a, Operand b);
Scalar operator|(Operand a, Operand b);
Scalar operator^(Operand a, Operand b);
// The count may have any width.
Scalar operator<<(Operand a, Operand count);
Scalar operator>>(Operand a, Operand count);
Scalar operator-(Scalar a);
Scalar operator~(Scalar a);
Scalar operator!(Scalar a);
Scalar operator==(Operand a, Operand b);
Scalar operator!=(Operand a, Operand b);
Scalar operator<(Operand a, Operand b);
Scalar operator<=(Operand a, Operand b);
Scalar operator>(Operand a, Operand b);
Scalar operator>=(Operand a, Operand b);

Scalar select(Scalar condition, Operand a, Operand b);
// A NaN in `a` gives `b`.
Scalar min(Operand a, Operand b);
Scalar max(Operand a, Operand b);
// A NaN in either gives the other.
Scalar minNumber(Scalar a, Scalar b);
Scalar maxNumber(Scalar a, Scalar b);
Scalar abs(Scalar a);
Scalar isNan(Scalar a);
// Of an integer, or the sign bit of a float.
Scalar isNegative(Scalar a);
// The highest bit of a type.
uint64_t signBit(ir::Type type);

// The same bits as scalars of another type, lowest first.
Scalars regroupBits(ScalarSpan parts, ir::Type to);

}  // namespace tuff::spirv
