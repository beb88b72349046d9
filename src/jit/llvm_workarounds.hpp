// Steers code generation around known faults in LLVM.
#pragma once

namespace llvm {
class Function;
}

namespace tuff::jit {

// With AVX-512, LLVM gives a masked vpternlog the wrong truth table when one operand is in memory
// (llvm-project 157929). This keeps what may become that instruction from being merged with a mask.
void keepBitSelectsUnmasked(llvm::Function& function);

}  // namespace tuff::jit
