// The commands of a pass that are not yet carried out, with the draws cut into chunks of similar
// cost. The cuts depend on nothing but the commands.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/geometry_worker.hpp"
#include "raster/tile_worker.hpp"

namespace tuff::raster {

struct Chunk {
  uint32_t firstPiece;
  uint32_t pieceCount;
  uint32_t command;  // The one that takes its bins
};

class WorkList {
public:
  // Calls `flush`, which must empty the list, whenever the list gets long.
  void addDraw(const QueuedDraw& draw, uint32_t viewMask, FunctionRef<void()> flush);
  void addCommand(const TileCommand& command);
  void clear();

  std::span<const QueuedDraw> draws() const { return draws_; }
  std::span<const Chunk> chunks() const { return chunks_; }
  std::span<const Piece> piecesOf(const Chunk& chunk) const {
    return std::span(pieces_).subspan(chunk.firstPiece, chunk.pieceCount);
  }
  std::span<TileCommand> commands() { return commands_; }

private:
  void addPiece(const Piece& piece, uint32_t weight);

  std::vector<QueuedDraw> draws_;
  std::vector<Piece> pieces_;
  std::vector<Chunk> chunks_;
  std::vector<TileCommand> commands_;
  uint32_t roomInChunk_ = 0;  // In primitives
  std::vector<Piece> instancePieces_;
};

}  // namespace tuff::raster
