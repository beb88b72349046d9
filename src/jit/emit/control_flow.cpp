#include "jit/emit/control_flow.hpp"

namespace tuff::jit {

ControlFlow::ControlFlow(Emitter& e) : e_(e), joins_(e.source().scopes.size()) {}

ControlFlow::Join& ControlFlow::prepareJoin(const ir::Scope& scope) {
  const ir::ScopeFlow& flow = e_.analysis().flowOf(scope);
  const auto newVector = [&](ir::Type type) {
    llvm::AllocaInst* local = e_.newLocal(e_.vectorType(type));
    if (flow.diverges()) {
      e_.CreateStore(llvm::Constant::getNullValue(local->getAllocatedType()), local);
    }
    return local;
  };
  Join& join = joins_[scope.id];
  join.start = e_.newBlock();
  join.mask = flow.losesLanes ? newVector(ir::Type::Bool) : nullptr;
  for (const ir::Value phi : scope.phis) {
    if (!e_.liveness().isLive(*phi)) {
      continue;
    }
    PhiLocals locals{.phi = phi,
                     .vector = e_.needsVector(e_.shapeOf(phi)) ? newVector(phi->type) : nullptr};
    while (locals.firsts.size() < e_.runCount(e_.shapeOf(phi))) {
      locals.firsts.push_back(e_.newLocal(e_.scalarType(phi->type)));
    }
    join.phis.push_back(std::move(locals));
  }
  return join;
}

// For lanes that are the first to arrive.
void ControlFlow::passTo(const Join& join, size_t operandIndex, llvm::Value* mask) {
  for (const PhiLocals& locals : join.phis) {
    const ir::Value value = locals.phi->operands[operandIndex];
    for (uint32_t run = 0; run < locals.firsts.size(); ++run) {
      e_.CreateStore(e_.scalarAt(value, run * e_.shapeOf(locals.phi).runLength),
                     locals.firsts[run]);
    }
    if (locals.vector != nullptr) {
      e_.CreateStore(e_.vector(value), locals.vector);
    }
  }
  if (join.mask != nullptr) {
    e_.CreateStore(e_.maskOrAll(mask), join.mask);
  }
}

// For lanes that may find others waiting.
void ControlFlow::mergeInto(const Join& join, size_t operandIndex, llvm::Value* mask) {
  llvm::Value* arriving = e_.toPredicate(mask);
  for (const PhiLocals& locals : join.phis) {
    llvm::Value* value = e_.vector(locals.phi->operands[operandIndex]);
    e_.CreateStore(e_.CreateSelect(arriving, value, e_.loadLocal(locals.vector)), locals.vector);
  }
  if (join.mask != nullptr) {
    e_.CreateStore(e_.CreateOr(e_.loadLocal(join.mask), e_.maskOrAll(mask)), join.mask);
  }
}

void ControlFlow::enter(const Join& join, llvm::Value* maskIfNoneLost) {
  join.start->moveAfter(&e_.output().back());
  e_.SetInsertPoint(join.start);
  for (const PhiLocals& locals : join.phis) {
    Lanes lanes{.vector = locals.vector != nullptr ? e_.loadLocal(locals.vector) : nullptr};
    for (size_t run = 0; run < locals.firsts.size(); ++run) {
      lanes.firsts[run] = e_.loadLocal(locals.firsts[run]);
    }
    e_.define(*locals.phi, lanes);
  }
  e_.setMask(join.mask != nullptr ? e_.loadLocal(join.mask) : maskIfNoneLost);
}

void ControlFlow::skipIfNoLanes(const ir::Scope& scope, uint32_t time) {
  const ir::Scope* waiting = e_.analysis().nearestWaiting(&scope, time);
  llvm::BasicBlock* next = e_.newBlock();
  e_.CreateCondBr(e_.CreateIsNotNull(e_.toBits(e_.mask())), next, joins_[waiting->id].start);
  e_.SetInsertPoint(next);
}

void ControlFlow::emitBlock(const ir::Scope& block, FunctionRef<void()> emitBody) {
  llvm::Value* entered = e_.mask();
  const Join& join = prepareJoin(block);
  emitBody();
  enter(join, entered);
  const ir::ScopeFlow& flow = e_.analysis().flowOf(block);
  if (flow.diverges() && flow.losesLanes) {
    skipIfNoLanes(*block.parent, block.endTime);
  }
}

void ControlFlow::emitLoop(const ir::Scope& loop, FunctionRef<void()> emitBody) {
  const Join& header = prepareJoin(loop);
  passTo(header, 0, e_.mask());
  e_.CreateBr(header.start);
  enter(header, e_.mask());
  emitBody();
  if (loop.reachesEnd) {
    passTo(header, 1, e_.mask());
    e_.CreateBr(header.start);
  }
}

void ControlFlow::arriveAtTarget(const ir::Inst& exit, llvm::Value* mask) {
  const ir::Scope& target = *exit.target;
  if (e_.analysis().flowOf(target).waitingSince < exit.time) {
    mergeInto(joins_[target.id], target.indexOf(exit), mask);
  } else {
    passTo(joins_[target.id], target.indexOf(exit), mask);
  }
}

void ControlFlow::emitExit(const ir::Inst& exit) {
  const ir::Value condition = exit.operands[0];
  if (!e_.isUniform(condition)) {
    llvm::Value* leaves = e_.vector(condition);
    arriveAtTarget(exit, e_.activeAnd(leaves));
    e_.setMask(e_.activeAnd(e_.CreateNot(leaves)));
    skipIfNoLanes(*exit.scope, exit.time);
    return;
  }

  llvm::BasicBlock* next = nullptr;
  if (!condition->isConstant()) {
    llvm::BasicBlock* taken = e_.newBlock();
    next = e_.newBlock();
    e_.CreateCondBr(e_.scalarAt(condition, 0), taken, next);
    e_.SetInsertPoint(taken);
  }
  arriveAtTarget(exit, e_.mask());
  const ir::Scope* waiting = e_.analysis().nearestWaiting(exit.scope, exit.time);
  const bool stopsOnTheWay = waiting != nullptr && waiting->depth > exit.target->depth;
  e_.CreateBr(joins_[(stopsOnTheWay ? waiting : exit.target)->id].start);
  if (next != nullptr) {
    e_.SetInsertPoint(next);
  }
}

}  // namespace tuff::jit
