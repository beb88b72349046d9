#include "raster/bins.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "raster/triangle_lanes.hpp"

namespace tuff::raster {
namespace {

using Survivor = Binner::Survivor;

constexpr uint32_t kMaxTilesAcross = program::kMaxFramebufferSize / kTileSize;
static_assert(kMaxTilesAcross <= 256, "columns and rows are bytes");

TUFF_KERNEL uint32_t lanesBelow(size_t count) {
  return count >= kLaneCount ? 0xffff : (1U << count) - 1;
}

// The triangles are padded to a whole vector.
TUFF_KERNEL uint32_t cull(const Run& run, uint32_t runIndex, std::span<const Triangle> triangles,
                          const std::byte* vertices, Survivor* survivors) {
  const program::RasterizationState& state = run.state().rasterization;
  const uint32_t backIfCounterClockwise = state.frontFace == VK_FRONT_FACE_CLOCKWISE ? ~0U : 0;
  const uint32_t decidesFacing = run.isFilled ? ~0U : 0;
  const uint32_t cullsBack = (state.cullMode & VK_CULL_MODE_BACK_BIT) != 0 ? decidesFacing : 0;
  const uint32_t cullsFront = (state.cullMode & VK_CULL_MODE_FRONT_BIT) != 0 ? decidesFacing : 0;
  const SampleSpread spread(*run.pattern);

  Survivor* next = survivors;
  for (size_t first = 0; first < triangles.size(); first += kLaneCount) {
    const TriangleLanes lanes = loadTriangles(&triangles[first], vertices);
    const PixelBounds bounds = boundsOf(lanes, spread, run.scissor);
    const Floats area = doubledArea(lanes);
    const uint32_t back = ~(signBits(asInts(area)) ^ backIfCounterClockwise) & decidesFacing;
    const uint32_t culled =
        emptyLanes(bounds) | signBits(area == 0) | (back & cullsBack) | (~back & cullsFront);

    PerLane<uint32_t> tags;
    PerLane<uint32_t> rows;
    store(&tags, (bounds.left >> kTileSizeBits) | (bounds.right >> kTileSizeBits << 8) |
                     static_cast<int32_t>(runIndex << 16));
    store(&rows, (bounds.top >> kTileSizeBits) | (bounds.bottom >> kTileSizeBits << 8));
    for (uint32_t left = lanesBelow(triangles.size() - first) & ~culled; left != 0;
         left &= left - 1) {
      const uint32_t lane = std::countr_zero(left);
      Row triangle = load<Row>(&triangles[first + lane]);
      triangle |= Row{0, 0, 0, static_cast<int32_t>((back >> lane) & program::kBackFacing)};
      store(&next->triangle, triangle);
      next->tag = std::bit_cast<BinTag>(tags[lane]);
      next->firstRow = rows[lane];
      next->lastRow = rows[lane] >> 8;
      ++next;
    }
  }
  return next - survivors;
}

TUFF_KERNEL uint32_t scanTags(std::span<const BinTag> tags, int32_t column, uint32_t* entries) {
  uint32_t count = 0;
  for (size_t first = 0; first < tags.size(); first += kLaneCount) {
    const Ints words = load<Ints>(&tags[first]);
    const Ints misses = ((column - (words & 0xff)) | ((words & 0xff00) - (column << 8)));
    uint32_t hits = signBits(~misses);
    if (hits == 0) {
      continue;
    }
    for (hits &= lanesBelow(tags.size() - first); hits != 0; hits &= hits - 1) {
      entries[count++] = first + std::countr_zero(hits);
    }
  }
  return count;
}

}  // namespace

BinRow Bins::row(int32_t row) const {
  const uint32_t first = header(row).firstEntry;
  return {{memory_->at<BinTag>(tagsOffset_) + first, header(row + 1).firstEntry - first},
          memory_->at<Triangle>(trianglesOffset_) + first};
}

uint32_t findInColumn(VectorUnit unit, std::span<const BinTag> tags, int32_t column,
                      uint32_t* entries) {
  return runOn<scanTags>(unit, tags, column, entries);
}

void Binner::beginChunk() {
  runs_.clear();
  waitingCount_ = 0;
  survivorCount_ = 0;
  measuredCount_ = 0;
  measuredEntries_ = 0;
}

void Binner::beginRun(const Run& run) {
  if (!runs_.empty() && survivorCount() == runsFirstSurvivor_) {
    runs_.pop_back();
  }
  runs_.push_back(run);
  runsFirstSurvivor_ = survivorCount_;
}

uint32_t Binner::survivorCount() {
  cullWaiting();
  return survivorCount_;
}

void Binner::cullWaiting() {
  if (waitingCount_ == 0) {
    return;
  }
  if (survivors_.size() < survivorCount_ + waitingCount_) {
    survivors_.resize(survivorCount_ + kWaitingLimit);
  }
  std::fill(waiting_.begin() + waitingCount_, waiting_.begin() + alignUp(waitingCount_, kLaneCount),
            waiting_[0]);
  survivorCount_ +=
      runOn<cull>(run().unit, run(), runs_.size() - 1, std::span(waiting_).first(waitingCount_),
                  memory_.at(0), &survivors_[survivorCount_]);
  waitingCount_ = 0;
}

bool Binner::isOverfull() {
  // Half of what a tag can name.
  constexpr size_t kRunLimit = 1 << 15;
  for (const uint32_t end = survivorCount(); measuredCount_ < end; ++measuredCount_) {
    const Survivor& survivor = survivors_[measuredCount_];
    measuredEntries_ += survivor.lastRow - survivor.firstRow + 1;
  }
  return runs_.size() >= kRunLimit ||
         memory_.wouldOverflow(measuredEntries_ * (sizeof(BinTag) + sizeof(Triangle)));
}

Bins Binner::finishChunk() {
  Bins bins;
  if (survivorCount() == 0) {
    return bins;
  }
  bins.memory_ = &memory_;
  bins.unit_ = run().unit;
  bins.runsOffset_ = memory_.allocate(runs_.size() * sizeof(Run));
  std::copy(runs_.begin(), runs_.end(), memory_.at<Run>(bins.runsOffset_));
  const auto [lowest, highest] = std::minmax_element(
      runs_.begin(), runs_.end(), [](const Run& a, const Run& b) { return a.layer < b.layer; });
  bins.firstLayer_ = lowest->layer;
  bins.lastLayer_ = highest->layer;
  sortIntoRows(bins);
  return bins;
}

// A counting sort, which keeps the order within each row. Neighbours tend to lie in the same rows,
// so it works on stretches of them.
void Binner::sortIntoRows(Bins& bins) {
  const auto survivors = std::span(survivors_).first(survivorCount_);
  std::array<Bins::RowHeader, kMaxTilesAcross> rows{};
  Rect tiles{kMaxTilesAcross, kMaxTilesAcross, 0, 0};
  stretchEnds_.clear();
  for (uint32_t begin = 0, end = 0; begin < survivors.size(); begin = end) {
    const Survivor& first = survivors[begin];
    uint8_t firstColumn = UINT8_MAX;
    uint8_t lastColumn = 0;
    for (; end < survivors.size() && survivors[end].firstRow == first.firstRow &&
           survivors[end].lastRow == first.lastRow;
         ++end) {
      firstColumn = std::min(firstColumn, survivors[end].tag.firstColumn);
      lastColumn = std::max(lastColumn, survivors[end].tag.lastColumn);
    }
    stretchEnds_.push_back(end);
    const auto columns = static_cast<uint32_t>(lowBits(lastColumn - firstColumn + 1));
    for (uint32_t row = first.firstRow; row <= first.lastRow; ++row) {
      rows[row].firstEntry += end - begin;
      rows[row].columnBits |= std::rotl(columns, firstColumn);
    }
    tiles = {std::min<int32_t>(tiles.left, firstColumn),
             std::min<int32_t>(tiles.top, first.firstRow), std::max(tiles.right, lastColumn + 1),
             std::max(tiles.bottom, first.lastRow + 1)};
  }

  uint32_t entryCount = 0;
  for (int32_t row = tiles.top; row < tiles.bottom; ++row) {
    entryCount += std::exchange(rows[row].firstEntry, entryCount);
  }
  bins.tiles_ = tiles;
  bins.headersOffset_ = memory_.allocate((tiles.height() + 1) * sizeof(Bins::RowHeader));
  bins.tagsOffset_ = memory_.allocate(size_t{entryCount} * sizeof(BinTag));
  bins.trianglesOffset_ = memory_.allocate(size_t{entryCount} * sizeof(Triangle));
  *std::copy_n(&rows[tiles.top], tiles.height(),
               memory_.at<Bins::RowHeader>(bins.headersOffset_)) = {.firstEntry = entryCount};

  BinTag* tags = memory_.at<BinTag>(bins.tagsOffset_);
  Triangle* triangles = memory_.at<Triangle>(bins.trianglesOffset_);
  uint32_t begin = 0;
  for (const uint32_t end : stretchEnds_) {
    const auto stretch = survivors.subspan(begin, end - begin);
    for (uint32_t row = stretch[0].firstRow; row <= stretch[0].lastRow; ++row) {
      uint32_t entry = rows[row].firstEntry;
      for (const Survivor& survivor : stretch) {
        tags[entry] = survivor.tag;
        triangles[entry++] = survivor.triangle;
      }
      rows[row].firstEntry = entry;
    }
    begin = end;
  }
}

}  // namespace tuff::raster
