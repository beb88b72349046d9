// Chooses the multiplications that become part of fused multiply-adds.
//
// A product is fused only if nothing but additions sees it. Otherwise `x * s - floor(x * s)` would
// subtract from an exact product the floor of a rounded one, and could come out negative.
#include "ir/passes/plan.hpp"

namespace tuff::ir {

bool fuseMultiplications(const Function& function, Plan& plan) {
  forEachInst(function.root(), [&](const Inst& inst) {
    plan.fusable[inst.id] =
        inst.op == Op::FMul && inst.fusion == Fusion::Allowed && plan.liveness.isLive(inst);
  });
  forEachInst(function.root(), [&](const Inst& inst) {
    const bool absorbs = (inst.op == Op::FAdd || inst.op == Op::FSub) &&
                         inst.fusion == Fusion::Allowed && inst.operands[0] != inst.operands[1];
    if (!absorbs && plan.liveness.isLive(inst)) {
      for (const Value operand : inst.operands) {
        plan.fusable[operand->id] = false;
      }
    }
  });
  return std::find(plan.fusable.begin(), plan.fusable.end(), true) != plan.fusable.end();
}

}  // namespace tuff::ir
