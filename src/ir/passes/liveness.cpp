#include "ir/passes/liveness.hpp"

namespace tuff::ir {

Liveness::Liveness(const Function& function) : used_(function.instCount) {
  std::vector<const Inst*> unvisited;
  forEachInst(function.root(), [&](const Inst& inst) {
    if (infoOf(inst.op).opClass == OpClass::Effect) {
      unvisited.push_back(&inst);
    }
  });
  while (!unvisited.empty()) {
    const Inst* inst = unvisited.back();
    unvisited.pop_back();
    for (const Value operand : inst->operands) {
      if (!used_[operand->id]) {
        used_[operand->id] = true;
        unvisited.push_back(operand);
      }
    }
  }
}

}  // namespace tuff::ir
