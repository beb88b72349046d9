#include "ir/builder/phi_placer.hpp"

#include <algorithm>

#include "base/bits.hpp"

namespace tuff::ir {

namespace {

Scope* innermostLoop(Scope* scope) {
  while (scope != nullptr && scope->kind != ScopeKind::Loop) {
    scope = scope->parent;
  }
  return scope;
}

// The outermost scope around `scope` that has ended by `time`.
Scope* outermostEnded(Scope* scope, uint32_t time) {
  Scope* result = nullptr;
  for (; scope->endTime != 0 && scope->endTime < time; scope = scope->parent) {
    result = scope->dissolved ? result : scope;
  }
  return result;
}

}  // namespace

Scope* surviving(Scope* scope) {
  while (scope->dissolved) {
    scope = scope->parent;
  }
  return scope;
}

Variable PhiPlacer::newVariable(Type type) {
  histories_.push_back({.type = type});
  return static_cast<Variable>(histories_.size() - 1);
}

void PhiPlacer::write(Variable variable, Point point, Value value) {
  histories_[static_cast<size_t>(variable)].assignments.push_back({point, value});
}

const PhiPlacer::Assignment* PhiPlacer::lastBefore(Variable variable, uint32_t time) const {
  const std::vector<Assignment>& all = historyOf(variable).assignments;
  const auto after = std::partition_point(
      all.begin(), all.end(),
      [&](const Assignment& assignment) { return assignment.point.time < time; });
  return after == all.begin() ? nullptr : &*(after - 1);
}

Value PhiPlacer::read(Variable variable, Point point) {
  const Assignment* last = lastBefore(variable, point.time);
  Scope* loop = historyOf(variable).isValue ? nullptr : innermostLoop(point.scope);
  while (loop != nullptr && (last == nullptr || last->point.time < loop->beginTime)) {
    const bool mayChange = loop->endTime == 0 || lastBefore(variable, loop->endTime) != last;
    if (mayChange) {
      return phiAt(*loop, variable);
    }
    loop = innermostLoop(loop->parent);
  }
  if (last == nullptr) {
    return builder_.constant(typeOf(variable), 0);
  }
  Scope* ended = outermostEnded(last->point.scope, point.time);
  if (ended == nullptr) {
    return last->value;
  }
  return ended->kind == ScopeKind::Block ? phiAt(*ended, variable)
                                         : builder_.constant(typeOf(variable), 0);
}

Value PhiPlacer::carry(Value value, Point point) {
  const auto [entry, isNew] = carried_.try_emplace(value);
  if (isNew) {
    entry->second = newVariable(value->type);
    histories_.back().isValue = true;
    write(entry->second, {value->scope, value->time}, value);
  }
  return read(entry->second, point);
}

Value PhiPlacer::phiAt(Scope& scope, Variable variable) {
  Value& phi = phis_[uint64_t{scope.id} << 32 | static_cast<uint32_t>(variable)];
  if (phi == nullptr) {
    const bool isLoop = scope.kind == ScopeKind::Loop;
    phi = function_.arena->create<Inst>(Inst{.op = Op::Phi,
                                             .type = typeOf(variable),
                                             .id = function_.instCount++,
                                             .time = isLoop ? scope.beginTime : scope.endTime,
                                             .maxValue = lowBits(bitCount(typeOf(variable))),
                                             .scope = isLoop ? &scope : scope.parent});
    scope.phis.push_back(phi);
    unfilled_.push_back({phi, &scope, variable});
  }
  return phi;
}

void PhiPlacer::fillOperands() {
  std::vector<Value> operands;
  while (!unfilled_.empty()) {
    const auto [phi, scope, variable] = unfilled_.back();
    unfilled_.pop_back();
    operands.clear();
    if (scope->kind == ScopeKind::Loop) {
      operands.push_back(read(variable, {scope->parent, scope->beginTime}));
      operands.push_back(scope->reachesEnd ? read(variable, {scope, scope->endTime}) : phi);
    }
    for (const Inst* exit : scope->exits) {
      operands.push_back(read(variable, {exit->scope, exit->time}));
    }
    phi->operands = function_.arena->copy(std::span(operands));
  }
}

}  // namespace tuff::ir
