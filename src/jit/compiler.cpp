#include "jit/compiler.hpp"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include "base/float_state.hpp"
#include "ir/passes/optimise.hpp"
#include "jit/backend.hpp"
#include "jit/dump.hpp"
#include "jit/emit/emit.hpp"
#include "jit/image.hpp"

namespace tuff::jit {

std::vector<std::byte> compile(ir::Function function, const Target& target) {
  const DefaultFloatState floatState;
  function = ir::optimise(std::move(function));

  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  llvm::Module module("", context);
  const uint64_t scratchBytes = emitFunction(function, target, module);
  const std::vector<std::byte> object = generateObject(module, target);
  dumpIfAsked(function, object);
  return link(object, scratchBytes);
}

}  // namespace tuff::jit
