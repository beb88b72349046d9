// What the arithmetic operations compute, on the host.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ir/op.hpp"

namespace tuff::ir {

struct Constant {
  Type type;
  uint64_t bits;
};

// Empty for what is left to run time: most half-precision arithmetic, and unspecified results.
std::optional<uint64_t> evaluate(Op op, Type resultType, std::span<const Constant> operands);

uint64_t encodeFloat(Type type, double value);
double decodeFloat(Constant constant);

}  // namespace tuff::ir
