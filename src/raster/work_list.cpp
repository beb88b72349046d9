#include "raster/work_list.hpp"

#include <algorithm>
#include <bit>

namespace tuff::raster {
namespace {

constexpr size_t kMaxPieces = 1 << 15;
// What a piece costs before its first primitive, in primitives.
constexpr uint32_t kPieceCost = 4;

}  // namespace

void WorkList::addDraw(const QueuedDraw& draw, uint32_t viewMask, FunctionRef<void()> flush) {
  if (draw.statistics != nullptr) {
    count(draw.statistics, Statistic::InputVertices,
          uint64_t{inputVertexCount(draw)} * draw.range.instanceCount *
              std::popcount(std::max(viewMask, 1U)));
  }
  const uint32_t weight = primitiveWeight(draw);
  const uint32_t primitivesEach = kChunkPrimitives / weight;
  instancePieces_.clear();
  for (Cursor next = firstPrimitive(draw);;) {
    const Cursor cursor = next;
    const uint32_t count = skipPrimitives(draw, next, primitivesEach);
    if (count == 0) {
      break;
    }
    instancePieces_.push_back({.cursor = cursor, .primitiveCount = count});
  }
  if (instancePieces_.empty() || draw.range.instanceCount == 0) {
    return;
  }
  // The instances of a small draw share pieces, and so vectors.
  const uint32_t instancesEach = primitivesEach / instancePieces_[0].primitiveCount;
  draws_.push_back(draw);
  forEachBit(std::max(viewMask, 1U), [&](uint32_t viewIndex) {
    for (uint64_t first = 0; first < draw.range.instanceCount; first += instancesEach) {
      for (Piece piece : instancePieces_) {
        if (pieces_.size() >= kMaxPieces) {
          flush();
          draws_.push_back(draw);
        }
        piece.draw = draws_.size() - 1;
        piece.viewIndex = viewIndex;
        piece.firstInstance = first;
        piece.instanceCount = std::min<uint64_t>(instancesEach, draw.range.instanceCount - first);
        addPiece(piece, weight);
      }
    }
  });
}

void WorkList::addPiece(const Piece& piece, uint32_t weight) {
  const uint32_t cost = piece.primitiveCount * piece.instanceCount * weight + kPieceCost;
  // The stipple counter runs on through a strip, so one worker takes all of it.
  const bool mustJoin = !pieces_.empty() && continuesStipple(draws_[piece.draw], piece.cursor);
  if (cost > roomInChunk_ && !mustJoin) {
    chunks_.push_back({.firstPiece = static_cast<uint32_t>(pieces_.size()),
                       .command = static_cast<uint32_t>(commands_.size())});
    commands_.emplace_back(Bins());
    roomInChunk_ = kChunkPrimitives + kPieceCost;
  }
  roomInChunk_ -= std::min(cost, roomInChunk_);
  ++chunks_.back().pieceCount;
  pieces_.push_back(piece);
}

void WorkList::addCommand(const TileCommand& command) {
  commands_.push_back(command);
  roomInChunk_ = 0;
}

void WorkList::clear() {
  draws_.clear();
  pieces_.clear();
  chunks_.clear();
  commands_.clear();
  roomInChunk_ = 0;
}

}  // namespace tuff::raster
