// Typed values with operators, so that code which generates IR reads as the arithmetic it stands
// for. Everything is added to the thread's current builder.
#pragma once

#include <bit>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include "ir/builder.hpp"

namespace tuff::ir {

template <class T>
constexpr Type typeOf() {
  if constexpr (std::same_as<T, bool>) {
    return Type::Bool;
  } else if constexpr (std::floating_point<T>) {
    return sizeof(T) == 4 ? Type::F32 : Type::F64;
  } else {
    return static_cast<Type>(static_cast<int>(Type::I8) + std::countr_zero(sizeof(T)));
  }
}

// One `T` in each lane. Assigning to an Expr only renames: what changes at run time is a Var.
template <class T>
class Expr {
public:
  using Bool = Expr<bool>;

  Expr() = default;
  Expr(T literal) : value_(constantOf(literal)) {}

  static Expr of(Value value) {
    Expr result;
    result.value_ = value;
    return result;
  }

  template <class... Operands>
  static Expr emit(Op op, Operands... operands) {
    return of(Builder::current().emit(op, {operands.value()...}));
  }

  // The operation that fits T.
  static constexpr Op pick(Op forUnsigned, Op forSigned, Op forFloat) {
    if (std::floating_point<T>) {
      return forFloat;
    }
    return std::is_signed_v<T> ? forSigned : forUnsigned;
  }

  Value value() const { return value_; }
  bool isSet() const { return value_ != nullptr; }

  friend Expr operator+(Expr a, Expr b) { return emit(pick(Op::Add, Op::Add, Op::FAdd), a, b); }
  friend Expr operator-(Expr a, Expr b) { return emit(pick(Op::Sub, Op::Sub, Op::FSub), a, b); }
  friend Expr operator*(Expr a, Expr b) { return emit(pick(Op::Mul, Op::Mul, Op::FMul), a, b); }
  friend Expr operator/(Expr a, Expr b) { return emit(pick(Op::UDiv, Op::SDiv, Op::FDiv), a, b); }
  friend Expr operator%(Expr a, Expr b) { return emit(pick(Op::URem, Op::SRem, Op::SRem), a, b); }
  friend Expr operator&(Expr a, Expr b) { return emit(Op::And, a, b); }
  friend Expr operator|(Expr a, Expr b) { return emit(Op::Or, a, b); }
  friend Expr operator^(Expr a, Expr b) { return emit(Op::Xor, a, b); }
  friend Expr operator<<(Expr a, Expr b) { return emit(Op::Shl, a, b); }
  friend Expr operator>>(Expr a, Expr b) { return emit(pick(Op::LShr, Op::AShr, Op::AShr), a, b); }
  friend Expr operator~(Expr a) { return a ^ static_cast<T>(-1); }
  friend Bool operator!(Expr a) { return a == T{}; }
  friend Expr operator-(Expr a) { return std::floating_point<T> ? emit(Op::FNeg, a) : T{} - a; }

  friend Bool operator==(Expr a, Expr b) { return Bool::emit(pick(Op::Eq, Op::Eq, Op::FEq), a, b); }
  friend Bool operator!=(Expr a, Expr b) { return Bool::emit(pick(Op::Ne, Op::Ne, Op::FNe), a, b); }
  friend Bool operator<(Expr a, Expr b) {
    return Bool::emit(pick(Op::ULt, Op::SLt, Op::FLt), a, b);
  }
  friend Bool operator<=(Expr a, Expr b) {
    return Bool::emit(pick(Op::ULe, Op::SLe, Op::FLe), a, b);
  }
  friend Bool operator>(Expr a, Expr b) { return b < a; }
  friend Bool operator>=(Expr a, Expr b) { return b <= a; }

  // For floats, a NaN in `a` gives `b`, so clamp turns NaN into its lower bound.
  friend Expr min(Expr a, Expr b) { return emit(pick(Op::UMin, Op::SMin, Op::FMin), a, b); }
  friend Expr max(Expr a, Expr b) { return emit(pick(Op::UMax, Op::SMax, Op::FMax), a, b); }
  friend Expr clamp(Expr a, Expr low, Expr high) { return min(max(a, low), high); }
  friend Expr abs(Expr a) { return std::floating_point<T> ? emit(Op::FAbs, a) : max(a, -a); }
  friend Expr select(Bool condition, Expr a, Expr b) { return emit(Op::Select, condition, a, b); }

  // Floats only. `a * b + c` is fused too.
  friend Expr fma(Expr a, Expr b, Expr c) { return emit(Op::Fma, a, b, c); }
  friend Expr sqrt(Expr a) { return emit(Op::Sqrt, a); }
  friend Expr floor(Expr a) { return emit(Op::Floor, a); }
  friend Expr ceil(Expr a) { return emit(Op::Ceil, a); }
  friend Expr trunc(Expr a) { return emit(Op::Trunc, a); }
  friend Expr roundEven(Expr a) { return emit(Op::RoundEven, a); }

  // Integers only.
  friend Expr popCount(Expr a) { return emit(Op::PopCount, a); }
  friend Expr leadingZeros(Expr a) { return emit(Op::LeadingZeros, a); }
  friend Expr trailingZeros(Expr a) { return emit(Op::TrailingZeros, a); }

private:
  static Value constantOf(T literal) {
    if constexpr (std::floating_point<T>) {
      return Builder::current().floatConstant(typeOf<T>(), literal);
    } else {
      return Builder::current().constant(typeOf<T>(), static_cast<uint64_t>(literal));
    }
  }

  Value value_ = nullptr;
};

using Bool = Expr<bool>;
using U8 = Expr<uint8_t>;
using I8 = Expr<int8_t>;
using U16 = Expr<uint16_t>;
using I16 = Expr<int16_t>;
using U32 = Expr<uint32_t>;
using I32 = Expr<int32_t>;
using U64 = Expr<uint64_t>;
using I64 = Expr<int64_t>;
using F32 = Expr<float>;
using F64 = Expr<double>;
using Address = U64;

// What static_cast does.
template <class To, class From>
Expr<To> cast(Expr<From> from) {
  static_assert(!std::same_as<To, bool>, "compare with zero instead");
  Op op = Op::Narrow;
  if (std::floating_point<To>) {
    op = Expr<From>::pick(Op::UToF, Op::SToF, Op::FConvert);
  } else if (std::floating_point<From>) {
    op = std::is_signed_v<To> ? Op::FToS : Op::FToU;
  } else if (sizeof(To) >= sizeof(From)) {
    op = std::is_signed_v<From> ? Op::SExt : Op::ZExt;
  }
  return Expr<To>::of(Builder::current().convert(op, typeOf<To>(), from.value()));
}

template <class To, class From>
Expr<To> bitCast(Expr<From> from) {
  static_assert(sizeof(To) == sizeof(From));
  return Expr<To>::of(Builder::current().convert(Op::Bitcast, typeOf<To>(), from.value()));
}

inline U64 widen(U32 value) {
  return cast<uint64_t>(value);
}

inline F32 halfToFloat(U16 bits) {
  Builder& b = Builder::current();
  return F32::of(
      b.convert(Op::FConvert, Type::F32, b.convert(Op::Bitcast, Type::F16, bits.value())));
}

inline U16 floatToHalf(F32 value) {
  Builder& b = Builder::current();
  return U16::of(
      b.convert(Op::Bitcast, Type::I16, b.convert(Op::FConvert, Type::F16, value.value())));
}

// A value that changes across branches and iterations. `*variable` reads it.
template <class T>
class Var {
public:
  Var() : variable_(Builder::current().newVariable(typeOf<T>())) {}
  explicit Var(Expr<T> first) : Var() { *this = first; }
  Var(const Var&) = delete;
  Var& operator=(const Var&) = delete;

  Var& operator=(Expr<T> value) {
    Builder::current().set(variable_, value.value());
    return *this;
  }

  Expr<T> operator*() const { return Expr<T>::of(Builder::current().get(variable_)); }

private:
  Variable variable_;
};

}  // namespace tuff::ir
