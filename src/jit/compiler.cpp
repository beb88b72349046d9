#include "jit/compiler.hpp"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include "base/float_state.hpp"
#include "ir/passes/optimise.hpp"
#include "jit/backend.hpp"
#include "jit/cache_scope.hpp"
#include "jit/code_cache.hpp"
#include "jit/dump.hpp"
#include "jit/emit/emit.hpp"
#include "jit/image.hpp"

namespace tuff::jit {

namespace {

std::vector<std::byte> compileAnew(ir::Function function, const Target& target) {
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

// Pipelines share shaders, and test suites create one device after another for the same ones.
SharedImage compileUnlessRecent(const CodeKey& key, ir::Function function, const Target& target) {
  constexpr size_t kBudgetBytes = size_t{4} << 20;
  // Never destroyed, since other threads may be compiling while the process exits.
  static auto* const recent = new CodeCache(kBudgetBytes);
  SharedImage image = recent->find(key);
  if (image == nullptr) {
    image = std::make_shared<std::vector<std::byte>>(compileAnew(std::move(function), target));
    recent->add(key, image);
  }
  return image;
}

}  // namespace

std::vector<std::byte> compile(ir::Function function, const Target& target) {
  const CodeKey key = keyOf(function, target);
  CacheScope* scope = CacheScope::current();
  CodeCache* cache = scope != nullptr ? scope->cache() : nullptr;
  if (const SharedImage cached = cache != nullptr ? cache->find(key) : nullptr) {
    return *cached;
  }
  if (scope != nullptr) {
    scope->noteMiss();
  }
  const SharedImage image = compileUnlessRecent(key, std::move(function), target);
  if (cache != nullptr) {
    cache->add(key, image);
  }
  return *image;
}

}  // namespace tuff::jit
