// Turns a scalar IR function into vector LLVM IR.
#pragma once

#include <cstdint>

#include "ir/function.hpp"
#include "jit/compiler.hpp"

namespace llvm {
class Module;
}

namespace tuff::jit {

// Gives the size of the scratch memory that the function needs.
uint64_t emitFunction(const ir::Function& function, const Target& target, llvm::Module& module);

}  // namespace tuff::jit
