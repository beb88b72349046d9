// Turns chunks of draws into bins: assembly, the shaders before the rasteriser, then the primitive
// sink.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/amplify/amplifier.hpp"
#include "raster/assembly.hpp"
#include "raster/primitive_sink.hpp"

namespace tuff::raster {

// Some primitives of some instances of one view of a draw.
struct Piece {
  uint32_t draw;  // Its index among the queued ones
  uint32_t viewIndex;
  uint32_t firstInstance;  // Counted from the draw's first
  uint32_t instanceCount;
  Cursor cursor;
  uint32_t primitiveCount;
};

class GeometryWorker {
public:
  explicit GeometryWorker(uint32_t budgetBytes)
      : memory_(budgetBytes), sink_(memory_), amplifier_(memory_, sink_) {}

  bool isFull() const { return memory_.isFull(); }
  void forgetBins() { memory_.rewind(0); }

  void begin(std::span<const QueuedDraw> draws, std::span<const Piece> pieces);
  // Bins that chunk. If it pauses, the next call goes on with it.
  Bins process(const RenderTarget& target);
  bool isPaused() const { return !amplifier_.isDone() || !piecesLeft_.empty(); }

private:
  bool isLongStippleOverfull();
  void process(const QueuedDraw& draw, const Piece& piece);
  void shadeVertices(const QueuedDraw& draw, const Piece& piece,
                     const program::OutputMemory& output);
  // Gives the number of vertices that each instance takes.
  uint32_t listVertices(const Piece& piece);

  BinMemory memory_;
  Assembler assembler_;
  PrimitiveSink sink_;
  Amplifier amplifier_;
  std::span<const QueuedDraw> draws_;
  std::span<const Piece> piecesLeft_;
  std::vector<uint32_t> vertexIndices_;
  std::vector<uint32_t> instances_;
  std::vector<program::ControlBlock> control_;
};

}  // namespace tuff::raster
