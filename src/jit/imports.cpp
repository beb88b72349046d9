// The host functions that generated code may call by name.
#include <array>

#include "jit/image.hpp"

// clang-format off
#define TUFF_IMPORTS(X) \
  X(memcpy) X(memmove) X(memset) \
  X(fma) X(floor) X(ceil) X(trunc) X(roundeven) X(fmin) X(fmax) \
  X(fmaf) X(floorf) X(ceilf) X(truncf) X(roundevenf) X(fminf) X(fmaxf) \
  X(__extendhfsf2) X(__truncsfhf2) X(__truncdfhf2)
// clang-format on

namespace tuff::jit {

// Only the addresses matter, so each is declared by its symbol and without its real type.
#define TUFF_DECLARE_IMPORT(symbol) void import##symbol() __asm__(#symbol);
TUFF_IMPORTS(TUFF_DECLARE_IMPORT)  // NOLINT

namespace {

struct Import {
  std::string_view symbol;
  void (*address)();
};

#define TUFF_LIST_IMPORT(symbol) Import{#symbol, import##symbol},
constexpr std::array kImports{TUFF_IMPORTS(TUFF_LIST_IMPORT)};

}  // namespace

std::optional<uint64_t> findImport(std::string_view symbol) {
  for (size_t number = 0; number < kImports.size(); ++number) {
    if (kImports[number].symbol == symbol) {
      return number;
    }
  }
  return std::nullopt;
}

uint64_t importAddress(uint64_t number) {
  return reinterpret_cast<uintptr_t>(kImports.at(number).address);
}

}  // namespace tuff::jit
