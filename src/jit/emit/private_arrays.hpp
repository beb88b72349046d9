// The arrays that stay in memory. A slot holds its lanes side by side, so a uniform index is one
// vector access.
#pragma once

#include <vector>

#include "jit/emit/access.hpp"

namespace tuff::jit {

class PrivateArrays {
public:
  explicit PrivateArrays(Emitter& e);

  // They lie at the start of the scratch memory.
  uint64_t scratchBytes() const { return subgroupBytes_ * subgroupCount_; }
  void setSubgroupIndex(llvm::Value* index) { subgroupIndex_ = index; }

  llvm::Value* addressOf(const ir::Inst& inst);
  llvm::Value* load(const ir::Inst& inst);
  void store(const ir::Inst& inst);

private:
  struct Placement {
    uint32_t rowBytes = 0;  // Of one slot's lanes; zero for an unused array
    llvm::AllocaInst* local = nullptr;
    uint64_t scratchOffset = 0;
  };

  llvm::Value* rowAddress(const ir::Inst& inst);
  ScatteredAddresses laneAddresses(const ir::Inst& inst, ir::Type stored);

  Emitter& e_;
  std::vector<Placement> placements_;
  uint64_t subgroupBytes_ = 0;
  uint32_t subgroupCount_ = 1;  // Of those that are under way at once
  llvm::Value* subgroupIndex_ = nullptr;
};

}  // namespace tuff::jit
