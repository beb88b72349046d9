// Facts from the grammar that comes with the SPIR-V headers. grammar.py writes the definitions.
#pragma once

#include <cstdint>
#include <string>

#include "spirv/supplement.hpp"

namespace tuff::spirv {

struct OpcodeInfo {
  const char* name;
  bool hasType;
  bool hasResult;
  // In words, after the type and the result.
  uint16_t minOperands;
  uint16_t maxOperands;
  // A bit for each operand that is always an id. The top bit stands for all further operands.
  uint32_t idOperands;
};

// Null for an opcode that the grammar lacks.
const OpcodeInfo* findOpcode(spv::Op opcode);

// A value that the grammar lacks is given as its number.
std::string nameOf(spv::BuiltIn value);
std::string nameOf(spv::Capability value);
std::string nameOf(spv::ExecutionModel value);
std::string nameOf(spv::StorageClass value);

}  // namespace tuff::spirv
