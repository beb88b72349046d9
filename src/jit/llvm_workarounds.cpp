#include "jit/llvm_workarounds.hpp"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>

namespace tuff::jit {

namespace {

const llvm::Instruction* producerOf(const llvm::Value* value) {
  while (llvm::isa<llvm::BitCastInst, llvm::FreezeInst>(value)) {
    value = llvm::cast<llvm::Instruction>(value)->getOperand(0);
  }
  return llvm::dyn_cast<llvm::Instruction>(value);
}

bool clearsBits(const llvm::Value* value) {
  const llvm::Instruction* producer = producerOf(value);
  return producer != nullptr && (producer->isBitwiseLogicOp() || producer->isShift() ||
                                 producer->getOpcode() == llvm::Instruction::Mul);
}

// A sum of values that share no bit is turned into an `or`.
bool mayMergeBits(const llvm::Value* value) {
  const llvm::Instruction* producer = producerOf(value);
  if (producer != nullptr && producer->getOpcode() == llvm::Instruction::Add) {
    return llvm::all_of(producer->operand_values(), clearsBits);
  }
  return producer != nullptr && producer->isBitwiseLogicOp();
}

}  // namespace

void keepBitSelectsUnmasked(llvm::Function& function) {
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    llvm::Type* type = instruction.getType();
    const uint32_t bits = type->getScalarSizeInBits();
    if (!llvm::isa<llvm::SelectInst>(instruction) || !type->isVectorTy() || bits < 32) {
      continue;
    }
    llvm::IRBuilder<> b(&instruction);
    llvm::Type* floats = type->getWithNewType(bits == 32 ? b.getFloatTy() : b.getDoubleTy());
    for (llvm::Use& choice : llvm::drop_begin(instruction.operands())) {
      if (mayMergeBits(choice)) {
        // The fence is no instruction, but no pattern matches through it.
        choice.set(b.CreateBitCast(b.CreateArithmeticFence(b.CreateBitCast(choice, floats), floats),
                                   type));
      }
    }
  }
}

}  // namespace tuff::jit
