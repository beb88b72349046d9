// One SPIR-V instruction, with operands that cannot be read out of bounds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/error.hpp"
#include "spirv/supplement.hpp"

namespace tuff::spirv {

using Id = uint32_t;
using spv::Op;

struct Instruction {
  Op opcode = Op::OpNop;
  Id type = 0;
  Id result = 0;
  uint32_t position = 0;               // In words from the start of the module
  std::span<const uint32_t> operands;  // After the type and the result

  size_t size() const { return operands.size(); }

  uint32_t operator[](size_t index) const {
    if (index >= operands.size()) {
      rejectShader("too few operands");
    }
    return operands[index];
  }

  // Empty if there are none.
  std::span<const uint32_t> from(size_t first) const {
    return first < size() ? operands.subspan(first) : std::span<const uint32_t>();
  }

  // A literal of one or two words.
  uint64_t literal(size_t first, size_t wordCount) const {
    return (*this)[first] | (wordCount > 1 ? uint64_t{(*this)[first + 1]} << 32 : 0);
  }

  std::string_view text(size_t first) const;

  // The instruction that this one wraps, whose operands start at `first`.
  Instruction unwrap(size_t first) const {
    Instruction inner = *this;
    inner.operands = from(first);
    return inner;
  }
};

// Whether a mask operand has any of these bits.
template <class... Masks>
constexpr bool hasAny(uint32_t mask, Masks... bits) {
  return (mask & (static_cast<uint32_t>(bits) | ...)) != 0;
}

// An error that already says where in the module it arose.
class LocatedError : public Error {
public:
  LocatedError(const Error& cause, const Instruction& where);
};

// Runs `action`, and names the instruction in any error that it raises.
template <class Action>
decltype(auto) at(const Instruction& instruction, const Action& action) {
  try {
    return action();
  } catch (const LocatedError&) {
    throw;
  } catch (const Error& error) {
    throw LocatedError(error, instruction);
  }
}

inline constexpr size_t kHeaderWords = 5;
inline constexpr size_t kIdBoundWord = 3;

// The instruction at `position` of a module that has passed `checkFraming`.
Instruction decodeInstruction(std::span<const uint32_t> words, uint32_t position);

constexpr uint32_t wordCountOf(uint32_t firstWord) {
  return firstWord >> spv::WordCountShift;
}

}  // namespace tuff::spirv
