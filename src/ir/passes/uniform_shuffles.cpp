// Finds the shuffles of values that only lane analysis knows to be uniform, such as a loop's
// counter. Without them, a loop over the distinct values of such an index folds away.
#include "ir/passes/lane_analysis.hpp"
#include "ir/passes/plan.hpp"

namespace tuff::ir {

bool removeUniformShuffles(const Function& function, Plan& plan) {
  std::vector<const Inst*> broadcasts;
  forEachInst(function.root(), [&](const Inst& inst) {
    if (inst.op == Op::Shuffle && inst.knownUniform && plan.liveness.isLive(inst)) {
      broadcasts.push_back(&inst);
    }
  });
  if (broadcasts.empty()) {
    return false;
  }
  const LaneAnalysis analysis(function, plan.liveness);
  bool found = false;
  for (const Inst* broadcast : broadcasts) {
    if (analysis.isUniform(*broadcast->operands[0])) {
      plan.replacements[broadcast->id] = broadcast->operands[0];
      found = true;
    }
  }
  return found;
}

}  // namespace tuff::ir
