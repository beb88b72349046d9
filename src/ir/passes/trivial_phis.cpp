// Finds the phis that can only ever have one value.
#include "ir/passes/plan.hpp"

namespace tuff::ir {

namespace {

Value onlyOperand(Value phi, const Plan& plan) {
  Value only = nullptr;
  for (const Value operand : phi->operands) {
    const Value value = plan.resolve(operand);
    if (value != phi && only != nullptr && value != only) {
      return nullptr;
    }
    only = value != phi ? value : only;
  }
  return only;
}

bool replacePhisOf(const Scope& scope, Plan& plan) {
  bool found = false;
  for (const Value phi : scope.phis) {
    if (plan.replacements[phi->id] != nullptr || !plan.liveness.isLive(*phi)) {
      continue;
    }
    // A value from inside the block still needs its phi to get out.
    const Value only = onlyOperand(phi, plan);
    if (only != nullptr && (only->scope == nullptr || only->scope->depth < scope.depth)) {
      plan.replacements[phi->id] = only;
      found = true;
    }
  }
  return found;
}

}  // namespace

bool removeTrivialPhis(const Function& function, Plan& plan) {
  bool foundAny = false;
  for (bool found = true; found; foundAny |= found) {
    found = false;
    for (const auto& scope : function.scopes) {
      found |= replacePhisOf(*scope, plan);
    }
  }
  return foundAny;
}

}  // namespace tuff::ir
