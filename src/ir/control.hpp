// Branches, loops and operations across lanes, on typed values.
#pragma once

#include "base/function_ref.hpp"
#include "ir/expr.hpp"

namespace tuff::ir {

void block(FunctionRef<void(Label end)> body);
// Repeats until every lane has left through `end`, or through a label further out.
void loop(FunctionRef<void(Label end)> body);
void exitIf(Bool condition, Label label);
void ifThen(Bool condition, FunctionRef<void()> then);
void ifThenElse(Bool condition, FunctionRef<void()> then, FunctionRef<void()> otherwise);
void forRange(U32 begin, U32 end, FunctionRef<void(U32 index)> body);
void forEachSubgroup(uint32_t count, FunctionRef<void(U32 index)> body);
U64 call(Address target, std::initializer_list<U64> arguments,
         Frequency frequency = Frequency::Common);

U32 laneIndex();
// A bit for each active lane in which the condition holds.
U32 ballot(Bool condition);
// A uniform condition: branching on it keeps all lanes together.
Bool anyLane(Bool condition);
Bool isActiveLane();
U32 firstActiveLane();

// The value in another lane. The result is uniform if `lane` is, and a fixed pattern such as
// `laneIndex() ^ 1` costs one instruction.
template <class T>
Expr<T> shuffle(Expr<T> value, U32 lane) {
  return Expr<T>::emit(Op::Shuffle, value, lane);
}

// Runs `body` once for each different key, in the lanes that hold it. `body` gets one of those
// lanes, to make values uniform with `shuffle`. This costs nothing when the keys are uniform.
void forEachDistinct(std::span<const Value> keys, FunctionRef<void(U32 lane)> body);

}  // namespace tuff::ir
