#include "jit/emit/access.hpp"

#include "base/bits.hpp"

namespace tuff::jit {

namespace {

constexpr uint64_t kSignBit = uint64_t{1} << 31;

}  // namespace

Access::Access(Emitter& e, const ir::Inst& inst)
    : e_(e),
      base_(inst.operands[ir::kBase]),
      offset_(inst.operands[ir::kOffset]),
      limit_(inst.operands[ir::kLimit]),
      type_(inst.op == ir::Op::Load ? inst.type : inst.operands[ir::kFirstData]->type),
      count_(static_cast<uint32_t>(inst.op == ir::Op::Load ? inst.literal : 1)) {
  if (inst.op == ir::Op::Store) {
    count_ = static_cast<uint32_t>(inst.operands.size() - ir::kFirstData);
  }
  if (ir::isChecked(inst)) {
    const uint64_t end = offset_->maxValue + uint64_t{count_} * elementBytes();
    bounds_ = limit_->isConstant() && end <= limit_->literal ? Bounds::Safe : Bounds::Checked;
  } else if (inst.memory == ir::Memory::Static || e.mask() == nullptr) {
    bounds_ = Bounds::Safe;
  }
  classify();
  // A run with no active lane may hold any base, and its limit would vouch for nothing.
  if (ir::isChecked(inst) && !(e.isUniform(base_) && e.isUniform(limit_))) {
    pattern_ = Pattern::Scattered;
  }
}

void Access::classify() {
  const ir::Shape base = e_.shapeOf(base_);
  const ir::Shape offset = e_.shapeOf(offset_);
  const uint64_t strideBytes =
      static_cast<uint64_t>(base.stride) + static_cast<uint64_t>(offset.stride);
  runLength_ = std::min(base.runLength, offset.runLength);
  if (runLength_ == 1 || offset.stride < 0 || base.stride < 0) {
    return;
  }
  // Beyond this, the loads and shuffles cost more than gathers.
  const uint64_t longestStep = std::max(4U, 2 * count_);
  const uint64_t step = strideBytes / elementBytes();
  if (strideBytes == 0) {
    pattern_ = Pattern::Repeated;
  } else if (strideBytes % elementBytes() == 0 && step >= count_ && step <= longestStep) {
    pattern_ = Pattern::Stepping;
    step_ = static_cast<uint32_t>(step);
  }
}

uint32_t Access::runElements() const {
  return runLength_ * step_;
}

uint32_t Access::pieceElements() const {
  return std::min(1U << std::countr_zero(runElements()),
                  std::max(runLength_, e_.target().nativeWidth));
}

std::optional<std::pair<uint32_t, uint32_t>> Access::ownerOf(uint32_t element) const {
  if (element % step_ >= count_) {
    return std::nullopt;
  }
  return std::pair(element / step_, element % step_);
}

llvm::Value* Access::piecePredicate(llvm::Value* mask, uint32_t run, uint32_t firstElement) const {
  if (mask == nullptr && step_ == count_) {
    return nullptr;
  }
  llvm::SmallVector<int> lanes;
  for (uint32_t index = 0; index < pieceElements(); ++index) {
    const auto owner = ownerOf(firstElement + index);
    lanes.push_back(static_cast<int>(owner ? run * runLength_ + owner->first : e_.width()));
  }
  mask = e_.maskOrAll(mask);
  return e_.toPredicate(
      e_.CreateShuffleVector(mask, llvm::Constant::getNullValue(mask->getType()), lanes));
}

llvm::Value* Access::runAddress(uint32_t run) const {
  const uint32_t lane = run * runLength_;
  llvm::Value* base = e_.CreateIntToPtr(e_.scalarAt(base_, lane), e_.getPtrTy());
  const auto addOffset = [&](llvm::Value* offset) {
    return e_.addBytes(base, e_.CreateZExt(offset, e_.getInt64Ty()));
  };
  const bool mayWrap = offset_->maxValue == UINT32_MAX;
  if (!mayWrap && offset_->op == ir::Op::Add && offset_->operands[1]->isConstant()) {
    const auto displacement = static_cast<int64_t>(offset_->operands[1]->literal);
    return e_.addBytes(addOffset(e_.scalarAt(offset_->operands[0], lane)), displacement);
  }
  // The first lanes may be inactive, and lie before the base. No unchecked offset is so close to
  // 2^32 as to be mistaken for that.
  const bool mayStartBefore =
      mayWrap && bounds_ == Bounds::Unchecked && e_.shapeOf(offset_).stride != 0;
  const int64_t bias = mayStartBefore ? runElements() * elementBytes() : 0;
  llvm::Value* offset = e_.scalarAt(offset_, lane);
  return e_.addBytes(addOffset(bias != 0 ? e_.CreateAdd(offset, e_.getInt32(bias)) : offset),
                     -bias);
}

// The subtraction does not depend on the offset, so it leaves loops.
llvm::Value* Access::fitsBelow(llvm::Value* offset, llvm::Value* limit, uint32_t elements) const {
  llvm::Value* end = e_.CreateBinaryIntrinsic(
      llvm::Intrinsic::usub_sat, limit,
      llvm::ConstantInt::get(limit->getType(), elements * elementBytes() - 1));
  const bool needsSplat = offset->getType() != end->getType();
  return e_.CreateICmpULT(offset, needsSplat ? e_.splat(end) : end);
}

llvm::Value* Access::runFits(uint32_t run, uint32_t elements) const {
  if (bounds_ != Bounds::Checked) {
    return e_.getTrue();
  }
  return fitsBelow(e_.scalarAt(offset_, run * runLength_), e_.scalarAt(limit_, 0), elements);
}

llvm::Value* Access::allRunsFit() const {
  llvm::Value* all = runFits(0, runElements());
  for (uint32_t run = 1; run < runCount(); ++run) {
    all = e_.CreateAnd(all, runFits(run, runElements()));
  }
  return all;
}

ScatteredAddresses Access::scattered() const {
  llvm::Value* offsets = e_.vector(offset_);
  llvm::Value* mask = e_.mask();
  if (bounds_ == Bounds::Checked) {
    llvm::Value* limit = e_.isUniform(limit_) ? e_.scalarAt(limit_, 0) : e_.vector(limit_);
    mask = e_.activeAnd(e_.toMask(fitsBelow(offsets, limit, count_)));
  }
  if (!e_.isUniform(base_)) {
    return {e_.CreateIntToPtr(e_.vector(base_), e_.vectorOf(e_.getPtrTy())),
            e_.CreateZExt(offsets, e_.vectorType(ir::Type::I64)), mask};
  }
  // A gather's offsets are signed, so to reach all 4 GiB it starts from the middle.
  llvm::Value* base = e_.CreateIntToPtr(e_.scalarAt(base_, 0), e_.getPtrTy());
  const uint64_t bound = bounds_ == Bounds::Checked ? limit_->maxValue : UINT32_MAX;
  if (std::min(offset_->maxValue, bound) < kSignBit - ir::kMaxAccessElements) {
    return {base, offsets, mask};
  }
  return {e_.addBytes(base, kSignBit), e_.CreateXor(offsets, kSignBit), mask};
}

}  // namespace tuff::jit
