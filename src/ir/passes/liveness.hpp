// Finds the instructions whose results matter.
#pragma once

#include <vector>

#include "ir/function.hpp"

namespace tuff::ir {

class Liveness {
public:
  explicit Liveness(const Function& function);

  // It has an effect, or something that has one depends on it.
  bool isLive(const Inst& inst) const {
    return isUsed(inst) || infoOf(inst.op).opClass == OpClass::Effect;
  }
  bool isUsed(const Inst& inst) const { return used_[inst.id]; }

private:
  std::vector<bool> used_;
};

}  // namespace tuff::ir
