// Finds the blocks that are cheaper to run in every lane than to branch around.
#include "ir/passes/plan.hpp"

namespace tuff::ir {

namespace {

// About the cycles that a mispredicted branch costs.
constexpr uint32_t kBudget = 20;
constexpr uint32_t kNever = kBudget + 1;

uint32_t speculationCost(const Inst& inst) {
  constexpr uint32_t kDivisionCost = 8;
  switch (inst.op) {
    case Op::Exit:
    case Op::Extract:
    case Op::Bitcast:
      return 0;
    case Op::Load:
      return inst.memory == Memory::Static && inst.knownUniform ? 1 : kNever;
    case Op::UDiv:
    case Op::SDiv:
    case Op::FDiv:
    case Op::Sqrt:
      return kDivisionCost;
    default:
      return isArithmetic(inst.op) || inst.op == Op::Shuffle ? 1 : kNever;
  }
}

uint32_t planScope(const Scope& scope, Plan& plan, bool& found) {
  uint32_t cost = scope.kind == ScopeKind::Block ? 0 : kNever;
  for (const Value inst : scope.body) {
    if (inst->op == Op::Nest) {
      cost += planScope(*inst->target, plan, found);
    } else if (plan.liveness.isLive(*inst)) {
      cost += speculationCost(*inst);
    }
    cost = std::min(cost, kNever);
  }
  plan.scopes[scope.id].flatten = cost <= kBudget;
  found |= cost <= kBudget;
  return cost;
}

}  // namespace

bool flattenSmallBlocks(const Function& function, Plan& plan) {
  bool found = false;
  planScope(function.root(), plan, found);
  return found;
}

}  // namespace tuff::ir
