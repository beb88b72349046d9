#include "ir/passes/optimise.hpp"

#include "ir/passes/plan.hpp"

namespace tuff::ir {

Function optimise(Function function) {
  // Promoting shows a loop's trip count, and unrolling it makes more indices constant.
  constexpr uint32_t kMaxRounds = 8;
  for (uint32_t round = 1;; ++round) {
    Plan plan(function);
    bool changes = removeTrivialPhis(function, plan);
    changes |= removeUniformShuffles(function, plan);
    changes |= promoteArrays(function, plan);
    changes |= flattenSmallBlocks(function, plan);
    changes |= unrollLoops(function, plan);
    if (!changes || round == kMaxRounds) {
      changes |= fuseMultiplications(function, plan);
      return changes ? rebuild(function, plan) : std::move(function);
    }
    function = rebuild(function, plan);
  }
}

}  // namespace tuff::ir
