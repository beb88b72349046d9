// Where the lanes of a load, a store or an atomic point, and whether they are in bounds.
#pragma once

#include "jit/emit/emitter.hpp"

namespace tuff::jit {

// One address in each lane, and the lanes that take part. `base` is a pointer or a vector of them,
// and `offsets` a vector of signed bytes.
struct ScatteredAddresses {
  llvm::Value* base;
  llvm::Value* offsets;
  llvm::Value* mask;
};

// Of `count` consecutive elements in each lane. Lanes that take no part load zeros.
llvm::SmallVector<llvm::Value*> gather(Emitter& e, const ScatteredAddresses& addresses,
                                       ir::Type type, uint32_t count);
void scatter(Emitter& e, const ScatteredAddresses& addresses, llvm::ArrayRef<llvm::Value*> vectors);
// The slow way, for what the CPU cannot do to a vector.
void forEachAddress(Emitter& e, const ScatteredAddresses& addresses,
                    FunctionRef<void(llvm::Value* lane, llvm::Value* pointer)> body);

enum class Pattern : uint8_t {
  Repeated,  // The lanes of a run share an address
  Stepping,  // The lanes of a run lie close enough for plain vector accesses
  Scattered,
};

enum class Bounds : uint8_t {
  Safe,       // Every lane may access memory, active or not
  Checked,    // The lanes that lie below the limit may
  Unchecked,  // The active lanes may
};

class Access {
public:
  Access(Emitter& e, const ir::Inst& inst);

  ir::Type type() const { return type_; }
  uint32_t count() const { return count_; }
  uint32_t elementBytes() const { return ir::sizeBytes(type_); }
  Pattern pattern() const { return pattern_; }
  Bounds bounds() const { return bounds_; }
  uint32_t runLength() const { return runLength_; }
  uint32_t runCount() const { return e_.width() / runLength_; }

  // For a stepping access: elements from one lane to the next, and in all of a run's vectors.
  uint32_t step() const { return step_; }
  uint32_t runElements() const;
  // A run is accessed in vectors of this many elements.
  uint32_t pieceElements() const;
  // The lane in a run that owns the run's element, and the lane's component that it is.
  std::optional<std::pair<uint32_t, uint32_t>> ownerOf(uint32_t element) const;
  // Which elements of a piece belong to lanes in `mask`. Null when all do.
  llvm::Value* piecePredicate(llvm::Value* mask, uint32_t run, uint32_t firstElement) const;

  llvm::Value* runAddress(uint32_t run) const;
  // Whether the run's first `elements` lie below the limit. Always true unless Checked.
  llvm::Value* runFits(uint32_t run, uint32_t elements) const;
  llvm::Value* allRunsFit() const;
  ScatteredAddresses scattered() const;

private:
  void classify();
  llvm::Value* fitsBelow(llvm::Value* offset, llvm::Value* limit, uint32_t elements) const;

  Emitter& e_;
  ir::Value base_;
  ir::Value offset_;
  ir::Value limit_;
  ir::Type type_;
  uint32_t count_;
  Pattern pattern_ = Pattern::Scattered;
  Bounds bounds_ = Bounds::Unchecked;
  uint32_t runLength_ = 1;
  uint32_t step_ = 0;
};

}  // namespace tuff::jit
