// Runs a workgroup's subgroups one after another on one thread.
//
// With barriers, the loop goes round several times. A subgroup runs up to its next barrier and
// notes where to resume, and each value that is needed beyond the barrier is kept in scratch
// memory.
#pragma once

#include <vector>

#include "jit/emit/emitter.hpp"

namespace tuff::jit {

class SubgroupLoop {
public:
  // Leaves the emitter at the start of the loop's body.
  SubgroupLoop(Emitter& e, uint32_t subgroupCount);

  llvm::Value* index() const { return index_; }
  void barrier();
  bool hasBarriers() const { return !barriers_.empty(); }
  // Leaves the emitter after the loop.
  void end();

  // Until now, a barrier has been a plain jump, so that the function could be brought into SSA form
  // as each subgroup sees it. Takes the scratch bytes in use, and gives the new total.
  uint64_t cutAtBarriers(uint64_t scratchBytes);

private:
  void addResumption();
  void keepInScratch(llvm::Instruction& definition, llvm::ArrayRef<llvm::Use*> uses);
  llvm::Value* slotAddress(uint64_t offset, uint64_t slotBytes);
  uint64_t reserveSlots(uint64_t slotBytes);

  Emitter& e_;
  uint32_t count_;
  llvm::BasicBlock* before_;
  llvm::BasicBlock* header_;
  llvm::BasicBlock* finished_;  // Where a subgroup ends
  llvm::BasicBlock* latch_;
  llvm::PHINode* index_;
  std::vector<llvm::BranchInst*> barriers_;
  uint64_t scratchBytes_ = 0;
};

}  // namespace tuff::jit
