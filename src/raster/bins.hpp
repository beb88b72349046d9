// One chunk's triangles, sorted into rows of tiles.
//
// A triangle appears once in each row that it touches, tagged with its columns, and a tile scans
// the tags of its row. Bins for single tiles would be faster to read but slower to write, and a
// screen-filling triangle would need tens of thousands of entries.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/bin_memory.hpp"
#include "raster/run.hpp"

namespace tuff::raster {

struct TileAddress {
  int32_t column;
  int32_t row;
  uint32_t layer;
};

struct BinTag {
  uint8_t firstColumn;
  uint8_t lastColumn;
  uint16_t run;
};

struct BinRow {
  std::span<const BinTag> tags;
  const Triangle* triangles;
};

class Bins {
public:
  bool mayTouch(const TileAddress& tile) const {
    return tiles_.contains(tile.column, tile.row) && tile.layer >= firstLayer_ &&
           tile.layer <= lastLayer_ && ((header(tile.row).columnBits >> tile.column % 32) & 1) != 0;
  }

  BinRow row(int32_t row) const;
  VectorUnit unit() const { return unit_; }
  const Run& run(uint32_t index) const { return memory_->at<Run>(runsOffset_)[index]; }
  const std::byte* vertices() const { return memory_->at(0); }

private:
  friend class Binner;

  struct RowHeader {
    uint32_t firstEntry;
    uint32_t columnBits;  // The columns that have entries, modulo 32
  };

  const RowHeader& header(int32_t row) const {
    return memory_->at<RowHeader>(headersOffset_)[row - tiles_.top];
  }

  const BinMemory* memory_ = nullptr;
  Rect tiles_;
  VectorUnit unit_ = VectorUnit::Sse2;
  uint32_t firstLayer_ = 0;
  uint32_t lastLayer_ = 0;
  uint32_t runsOffset_ = 0;
  uint32_t headersOffset_ = 0;
  uint32_t tagsOffset_ = 0;
  uint32_t trianglesOffset_ = 0;
};

// Lists the entries whose columns include `column`, in order, and gives their number.
uint32_t findInColumn(VectorUnit unit, std::span<const BinTag> tags, int32_t column,
                      uint32_t* entries);

// Culls the triangles of a chunk, and bins the rest.
class Binner {
public:
  explicit Binner(BinMemory& memory) : memory_(memory) {}

  void beginChunk();
  // Later triangles belong to this run.
  void beginRun(const Run& run);
  const Run& run() const { return runs_.back(); }

  void add(const Triangle& triangle) {
    waiting_[waitingCount_++] = triangle;
    if (waitingCount_ == kWaitingLimit) {
      cullWaiting();
    }
  }

  // Of the triangles so far, how many survive culling.
  uint32_t survivorCount();
  // Whether the chunk should end before it gets another batch of primitives.
  bool isOverfull();
  Bins finishChunk();

  // A triangle's tiles, with all four bounds inside.
  struct Survivor {
    Triangle triangle;
    BinTag tag;
    uint8_t firstRow;
    uint8_t lastRow;
  };

private:
  static constexpr uint32_t kWaitingLimit = 256;

  void cullWaiting();
  void sortIntoRows(Bins& bins);

  BinMemory& memory_;
  std::vector<Run> runs_;
  uint32_t runsFirstSurvivor_ = 0;
  std::array<Triangle, kWaitingLimit> waiting_;
  uint32_t waitingCount_ = 0;
  std::vector<Survivor> survivors_;  // Only grows
  uint32_t survivorCount_ = 0;
  std::vector<uint32_t> stretchEnds_;
  uint32_t measuredCount_ = 0;  // The survivors that `isOverfull` has seen, and their entries
  size_t measuredEntries_ = 0;
};

}  // namespace tuff::raster
