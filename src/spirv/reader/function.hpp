// A function's blocks, arranged so that they can be emitted as nested scopes.
//
// A block with one way in is emitted at the branch that leads to it. Every other block, and so
// every merge block and continue target, is a *follower* of its immediate dominator: a scope opens
// before the dominator, the branches to the follower leave that scope, and the follower comes after
// it. A merge instruction counts as a way in, which makes lanes reconverge where SPIR-V says.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "spirv/reader/instruction.hpp"

namespace tuff::spirv {

class Module;

inline constexpr uint32_t kNoBlock = ~0U;

struct Edge {
  uint32_t target;
  std::vector<uint64_t> cases;  // The values of the selector that take it
};

struct BasicBlock {
  Id label = 0;
  std::span<const Instruction> phis;
  std::span<const Instruction> body;
  const Instruction* terminator = nullptr;
  // One for each target. The last is the default; a condition counts as a selector of 1 or 0.
  std::vector<Edge> edges;
  uint32_t merge = kNoBlock;
  uint32_t continueTarget = kNoBlock;
  std::vector<uint32_t> followers;  // Last first
  bool isFollower = false;

  bool isLoopHeader() const { return continueTarget != kNoBlock; }
};

struct Function {
  // `instructions` run from OpFunction to just before OpFunctionEnd.
  Function(const Module& module, std::span<const Instruction> instructions);

  const Instruction* header;
  std::span<const Instruction> parameters;
  // Those that the first one reaches. Only a loop's back edge does not lead to a later block.
  std::vector<BasicBlock> blocks;
};

}  // namespace tuff::spirv
