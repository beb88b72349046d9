#include "ir/control.hpp"

namespace tuff::ir {

void block(FunctionRef<void(Label)> body) {
  Builder& b = Builder::current();
  body(b.beginBlock());
  b.end();
}

void loop(FunctionRef<void(Label)> body) {
  block([&](Label end) {
    Builder& b = Builder::current();
    b.beginLoop();
    body(end);
    b.end();
  });
}

void exitIf(Bool condition, Label label) {
  Builder::current().exitIf(condition.value(), label);
}

void ifThen(Bool condition, FunctionRef<void()> then) {
  block([&](Label end) {
    exitIf(!condition, end);
    then();
  });
}

void ifThenElse(Bool condition, FunctionRef<void()> then, FunctionRef<void()> otherwise) {
  block([&](Label end) {
    ifThen(condition, [&] {
      then();
      exitIf(true, end);
    });
    otherwise();
  });
}

void forRange(U32 begin, U32 end, FunctionRef<void(U32)> body) {
  Var<uint32_t> next(begin);
  loop([&](Label done) {
    const U32 index = *next;
    exitIf(index >= end, done);
    body(index);
    next = index + 1;
  });
}

void forEachSubgroup(uint32_t count, FunctionRef<void(U32)> body) {
  Builder& b = Builder::current();
  body(U32::of(b.beginSubgroups(count)));
  b.end();
}

U32 laneIndex() {
  return U32::of(Builder::current().laneIndex());
}

U32 ballot(Bool condition) {
  return U32::of(Builder::current().ballot(condition.value()));
}

Bool anyLane(Bool condition) {
  return condition.value()->knownUniform ? condition : ballot(condition) != 0;
}

Bool isActiveLane() {
  return (ballot(true) & (1 << laneIndex())) != 0;
}

U32 firstActiveLane() {
  return trailingZeros(ballot(true));
}

void forEachDistinct(std::span<const Value> keys, FunctionRef<void(U32)> body) {
  Builder& b = Builder::current();
  if (std::all_of(keys.begin(), keys.end(), [](Value key) { return key->knownUniform; })) {
    body(firstActiveLane());
    return;
  }
  loop([&](Label done) {
    const U32 lane = firstActiveLane();
    Bool matches = true;
    for (Value key : keys) {
      matches = matches & Bool::of(b.emit(Op::Eq, {key, b.emit(Op::Shuffle, {key, lane.value()})}));
    }
    ifThen(matches, [&] {
      body(lane);
      exitIf(true, done);
    });
  });
}

U64 call(Address target, std::initializer_list<U64> arguments, Frequency frequency) {
  std::vector<Value> values;
  for (const U64 argument : arguments) {
    values.push_back(argument.value());
  }
  return U64::of(Builder::current().call(target.value(), values, frequency));
}

}  // namespace tuff::ir
