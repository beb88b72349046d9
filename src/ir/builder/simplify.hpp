// Algebra that the builder applies to each new instruction.
#pragma once

#include <span>

#include "ir/builder.hpp"

namespace tuff::ir {

// A simpler value that is exactly equal, or null. A commutative operation has its constant last.
Value simplify(Builder& b, Op op, Type type, std::span<const Value> operands);

// The largest value that the instruction can have, read as unsigned.
uint64_t upperBound(const Inst& inst, uint32_t width);

}  // namespace tuff::ir
