// The image routines of one device: each is compiled when a shader first needs it.
#pragma once

#include <memory>

#include "jit/compiler.hpp"

namespace tuff::program {

class RoutineCache {
public:
  // `target` outlives the cache.
  explicit RoutineCache(const jit::Target& target);
  ~RoutineCache();

private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace tuff::program
