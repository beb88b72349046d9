// Loads and stores, in the cheapest form that their addresses allow.
#include <llvm/Analysis/VectorUtils.h>

#include "base/bits.hpp"
#include "jit/emit/access.hpp"

namespace tuff::jit {

namespace {

using Vectors = llvm::SmallVector<llvm::Value*>;

llvm::Value* concatenate(Emitter& e, const Vectors& vectors) {
  return vectors.size() == 1 ? vectors.front() : llvm::concatenateVectors(e, vectors);
}

// Masked accesses cannot be marked volatile. This pins any access, and costs no instruction.
void pinIfVolatile(Emitter& e, const ir::Inst& inst) {
  if (inst.memory == ir::Memory::Volatile) {
    e.CreateFence(llvm::AtomicOrdering::SequentiallyConsistent, llvm::SyncScope::SingleThread);
  }
}

// Runs `fast` when every run lies in bounds, which is nearly always, and otherwise `slow`.
Vectors unlessOutOfBounds(Emitter& e, const Access& access, FunctionRef<Vectors()> fast,
                          FunctionRef<Vectors()> slow) {
  if (access.bounds() != Bounds::Checked) {
    return fast();
  }
  llvm::BasicBlock* fastBlock = e.newBlock();
  llvm::BasicBlock* slowBlock = e.newBlock();
  llvm::BasicBlock* done = e.newBlock();
  e.branchOnLikely(access.allRunsFit(), fastBlock, slowBlock);
  const auto emitSide = [&](llvm::BasicBlock*& block, FunctionRef<Vectors()> side) {
    e.SetInsertPoint(block);
    Vectors results = side();
    block = e.GetInsertBlock();
    e.CreateBr(done);
    return results;
  };
  Vectors results = emitSide(fastBlock, fast);
  const Vectors slowResults = emitSide(slowBlock, slow);
  e.SetInsertPoint(done);
  for (size_t index = 0; index < results.size(); ++index) {
    llvm::PHINode* phi = e.CreatePHI(results[index]->getType(), 2);
    phi->addIncoming(results[index], fastBlock);
    phi->addIncoming(slowResults[index], slowBlock);
    results[index] = phi;
  }
  return results;
}

class LoadEmitter {
public:
  LoadEmitter(Emitter& e, const ir::Inst& load) : e_(e), load_(load), access_(e, load) {}

  LoadedLanes run() {
    LoadedLanes result;
    Vectors vectors;
    const auto gatherAll = [&] {
      return gather(e_, access_.scattered(), access_.type(), access_.count());
    };
    if (access_.pattern() == Pattern::Repeated) {
      vectors = loadRepeated(result);
    } else if (access_.pattern() == Pattern::Stepping) {
      vectors = unlessOutOfBounds(e_, access_, [&] { return loadStepping(); }, gatherAll);
    } else {
      vectors = gatherAll();
    }
    const ir::Shape shape = e_.analysis().shapeOf(load_);
    for (size_t index = 0; index < vectors.size(); ++index) {
      result[index].vector = vectors[index];
    }
    // A gather fills only active lanes, so a run's value must come from one of them.
    for (uint32_t run = 0; run < e_.runCount(shape) && access_.pattern() == Pattern::Scattered;
         ++run) {
      llvm::Value* fromRun =
          e_.CreateAnd(e_.toBits(e_.mask()), ~lowBits(run * shape.runLength) & UINT32_MAX);
      llvm::Value* lane = e_.CreateAnd(
          e_.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, fromRun, e_.getFalse()), e_.width() - 1);
      for (size_t index = 0; index < vectors.size(); ++index) {
        result[index].firsts[run] = e_.CreateExtractElement(vectors[index], lane);
      }
    }
    return result;
  }

private:
  llvm::Value* read(llvm::Type* type, llvm::Value* pointer) {
    llvm::LoadInst* load = e_.CreateAlignedLoad(type, pointer, llvm::Align(1));
    if (load_.memory == ir::Memory::Invariant || load_.memory == ir::Memory::Static) {
      load->setMetadata(llvm::LLVMContext::MD_invariant_load,
                        llvm::MDNode::get(e_.getContext(), {}));
    }
    return load;
  }

  llvm::Type* elements(uint32_t count) {
    return llvm::FixedVectorType::get(e_.scalarType(access_.type()), count);
  }

  llvm::Value* mayRead(uint32_t run) {
    if (access_.bounds() != Bounds::Unchecked || access_.runCount() == 1) {
      return access_.runFits(run, access_.count());
    }
    const uint64_t runBits = lowBits(access_.runLength()) << (run * access_.runLength());
    return e_.CreateIsNotNull(e_.CreateAnd(e_.toBits(e_.mask()), runBits));
  }

  // `pieces` hold the runs one after another. Gives a vector for each component.
  Vectors deinterleave(const Vectors& pieces, uint32_t runElements, uint32_t step) {
    llvm::Value* all = concatenate(e_, pieces);
    Vectors components;
    for (uint32_t component = 0; component < access_.count(); ++component) {
      llvm::SmallVector<int> indices;
      for (uint32_t lane = 0; lane < e_.width(); ++lane) {
        const uint32_t run = lane / access_.runLength();
        indices.push_back(
            static_cast<int>(run * runElements + lane % access_.runLength() * step + component));
      }
      components.push_back(e_.CreateShuffleVector(all, indices));
    }
    return components;
  }

  // A run that must not read reads zeros instead, so there is no branch.
  Vectors loadRepeated(LoadedLanes& result) {
    Vectors pieces;
    for (uint32_t run = 0; run < access_.runCount(); ++run) {
      llvm::Value* pointer = access_.runAddress(run);
      if (llvm::Value* allowed = mayRead(run); allowed != e_.getTrue()) {
        pointer = e_.CreateSelect(allowed, pointer, e_.zeros());
      }
      for (uint32_t index = 0; index < access_.count(); ++index) {
        result[index].firsts[run] =
            read(e_.scalarType(access_.type()),
                 e_.addBytes(pointer, int64_t{index} * access_.elementBytes()));
      }
      if (access_.runCount() > 1) {
        pieces.push_back(read(elements(access_.count()), pointer));
      }
    }
    return pieces.empty() ? pieces : deinterleave(pieces, access_.count(), 0);
  }

  // Within a checked range, reading for inactive lanes and between lanes does no harm.
  Vectors loadStepping() {
    llvm::Value* mask = access_.bounds() == Bounds::Unchecked ? e_.mask() : nullptr;
    llvm::Type* type = elements(access_.pieceElements());
    Vectors pieces;
    for (uint32_t run = 0; run < access_.runCount(); ++run) {
      llvm::Value* start = access_.runAddress(run);
      for (uint32_t first = 0; first < access_.runElements(); first += access_.pieceElements()) {
        llvm::Value* pointer = e_.addBytes(start, int64_t{first} * access_.elementBytes());
        const bool isLast = first + access_.pieceElements() == access_.runElements();
        const bool mayOverrun = mask != nullptr || (isLast && access_.bounds() != Bounds::Checked);
        llvm::Value* predicate = mayOverrun ? access_.piecePredicate(mask, run, first) : nullptr;
        pieces.push_back(predicate == nullptr
                             ? read(type, pointer)
                             : e_.CreateMaskedLoad(type, pointer, llvm::Align(1), predicate,
                                                   llvm::Constant::getNullValue(type)));
      }
    }
    return deinterleave(pieces, access_.runElements(), access_.step());
  }

  Emitter& e_;
  const ir::Inst& load_;
  Access access_;
};

// Of lanes that store to one address, the last one wins.
void storeUniform(Emitter& e, const Access& access, std::span<const ir::Value> values) {
  llvm::BasicBlock* inBounds = e.newBlock();
  llvm::BasicBlock* done = e.newBlock();
  e.branchOnLikely(access.runFits(0, access.count()), inBounds, done);
  e.SetInsertPoint(inBounds);
  llvm::Value* pointer = access.runAddress(0);
  for (const ir::Value value : values) {
    e.CreateAlignedStore(e.uniform(value), pointer, llvm::Align(1));
    pointer = e.addBytes(pointer, access.elementBytes());
  }
  e.CreateBr(done);
  e.SetInsertPoint(done);
}

void storeStepping(Emitter& e, const Access& access, const Vectors& components) {
  llvm::Value* all = concatenate(e, components);
  for (uint32_t run = 0; run < access.runCount(); ++run) {
    llvm::Value* start = access.runAddress(run);
    for (uint32_t first = 0; first < access.runElements(); first += access.pieceElements()) {
      llvm::SmallVector<int> indices;
      for (uint32_t element = first; element < first + access.pieceElements(); ++element) {
        const auto owner = access.ownerOf(element);
        indices.push_back(owner ? static_cast<int>(owner->second * e.width() +
                                                   run * access.runLength() + owner->first)
                                : llvm::PoisonMaskElem);
      }
      llvm::Value* piece = e.CreateShuffleVector(all, indices);
      llvm::Value* pointer = e.addBytes(start, int64_t{first} * access.elementBytes());
      if (llvm::Value* predicate = access.piecePredicate(e.mask(), run, first)) {
        e.CreateMaskedStore(piece, pointer, llvm::Align(1), predicate);
      } else {
        e.CreateAlignedStore(piece, pointer, llvm::Align(1));
      }
    }
  }
}

void storeVectors(Emitter& e, const Access& access, std::span<const ir::Value> values) {
  Vectors components;
  for (const ir::Value value : values) {
    components.push_back(e.vector(value));
  }
  const auto scatterAll = [&] {
    scatter(e, access.scattered(), components);
    return Vectors();
  };
  const auto storeRuns = [&] {
    storeStepping(e, access, components);
    return Vectors();
  };
  if (access.pattern() == Pattern::Stepping) {
    unlessOutOfBounds(e, access, storeRuns, scatterAll);
  } else {
    scatterAll();
  }
}

}  // namespace

LoadedLanes emitLoad(Emitter& e, const ir::Inst& load) {
  pinIfVolatile(e, load);
  return LoadEmitter(e, load).run();
}

void emitStore(Emitter& e, const ir::Inst& store) {
  pinIfVolatile(e, store);
  const Access access(e, store);
  const std::span<const ir::Value> values = store.operands.subspan(ir::kFirstData);
  if (access.pattern() == Pattern::Repeated && access.runCount() == 1) {
    storeUniform(e, access, values);
  } else {
    storeVectors(e, access, values);
  }
}

}  // namespace tuff::jit
