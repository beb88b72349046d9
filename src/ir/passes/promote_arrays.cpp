// Takes private arrays out of memory: into variables when every index is constant, and into
// constant tables when every stored value is.
#include <cstring>
#include <unordered_map>

#include "ir/passes/plan.hpp"

namespace tuff::ir {

namespace {

struct ArrayUses {
  void noteAccess(Value index, Type type) {
    indexedAtRunTime |= !index->isConstant();
    holdsOnlyConstants &= sizeBytes(type) != 0 && (slotBytes == 0 || slotBytes == sizeBytes(type));
    slotBytes = sizeBytes(type);
  }

  void noteStore(Value index, Value value) {
    noteAccess(index, value->type);
    holdsOnlyConstants =
        holdsOnlyConstants && index->isConstant() && value->isConstant() &&
        constants.try_emplace(index->literal, value->literal).first->second == value->literal;
  }

  bool isRead = false;
  bool escapes = false;
  bool indexedAtRunTime = false;
  bool holdsOnlyConstants = true;
  uint32_t slotBytes = 0;
  std::unordered_map<uint64_t, uint64_t> constants;
};

ArrayPlan planFor(const ArrayUses& uses, uint32_t slotCount) {
  constexpr uint32_t kMaxTableSlots = 1U << 16;
  if (uses.escapes) {
    return {};
  }
  if (!uses.indexedAtRunTime || !uses.isRead) {
    return {.fate = ArrayFate::Variables};
  }
  if (!uses.holdsOnlyConstants || slotCount > kMaxTableSlots) {
    return {};
  }
  std::vector<std::byte> table(size_t{slotCount} * uses.slotBytes);
  for (const auto& [slot, bits] : uses.constants) {
    std::memcpy(&table[slot * uses.slotBytes], &bits, uses.slotBytes);
  }
  return {.fate = ArrayFate::Table, .table = std::move(table)};
}

}  // namespace

bool promoteArrays(const Function& function, Plan& plan) {
  std::vector<ArrayUses> uses(plan.arrays.size());
  forEachInst(function.root(), [&](const Inst& inst) {
    if (!plan.liveness.isLive(inst)) {
      return;
    }
    if (inst.op == Op::ArrayAddress) {
      uses[inst.literal].escapes = true;
    } else if (inst.op == Op::ArrayLoad) {
      uses[inst.literal].isRead = true;
      uses[inst.literal].noteAccess(inst.operands[0], inst.type);
    } else if (inst.op == Op::ArrayStore) {
      uses[inst.literal].noteStore(inst.operands[0], inst.operands[1]);
    }
  });
  bool found = false;
  for (size_t index = 0; index < uses.size(); ++index) {
    plan.arrays[index] = planFor(uses[index], function.arraySlotCounts[index]);
    found |= plan.arrays[index].fate != ArrayFate::Memory;
  }
  return found;
}

}  // namespace tuff::ir
