#include "raster/assembly.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>

#include "base/bits.hpp"
#include "base/error.hpp"

namespace tuff::raster {
namespace {

// A corner that is the strip's first vertex, for every primitive.
constexpr uint8_t kHub = 0xff;

struct Topology {
  uint8_t cornerCount;
  uint8_t span;                                   // The positions that the first primitive takes
  uint8_t step;                                   // The positions that each further one takes
  std::array<std::array<uint8_t, 3>, 2> corners;  // Of even and of odd primitives

  uint32_t primitivesIn(const Cursor& cursor) const {
    const uint32_t length = cursor.stripEnd - cursor.stripBegin;
    return length < span ? 0 : (length - span) / step + 1;
  }
};

// By VkPrimitiveTopology.
constexpr std::array kTopologies = {
    Topology{1, 1, 1, {{{0}, {0}}}},
    Topology{2, 2, 2, {{{0, 1}, {0, 1}}}},
    Topology{2, 2, 1, {{{0, 1}, {0, 1}}}},
    Topology{3, 3, 3, {{{0, 1, 2}, {0, 1, 2}}}},
    Topology{3, 3, 1, {{{0, 1, 2}, {0, 2, 1}}}},
    Topology{3, 3, 1, {{{1, 2, kHub}, {1, 2, kHub}}}},
};

const Topology& topologyOf(VkPrimitiveTopology topology) {
  if (topology >= kTopologies.size()) {
    fail(VK_ERROR_FEATURE_NOT_PRESENT, "topology {} needs a geometry or tessellation stage",
         static_cast<uint32_t>(topology));
  }
  return kTopologies[topology];
}

const Topology& topologyOf(const Draw& draw) {
  return topologyOf(draw.state->inputAssembly.topology);
}

template <class Index>
class IndexReader {
public:
  explicit IndexReader(const Draw& draw)
      : first_(pointerAt(draw.indices.address + uint64_t{draw.range.first} * sizeof(Index))) {
    const uint64_t bufferCount = draw.indices.sizeBytes / sizeof(Index);
    validCount_ = bufferCount - std::min<uint64_t>(bufferCount, draw.range.first);
  }

  Index operator[](uint32_t position) const {
    Index index = 0;
    if (position < validCount_) [[likely]] {
      std::memcpy(&index, first_ + size_t{position} * sizeof(Index), sizeof(Index));
    }
    return index;
  }

private:
  const std::byte* first_;
  uint64_t validCount_;
};

template <class Visit>
auto withIndexType(const Draw& draw, const Visit& visit) {
  if (draw.indices.indexSizeBytes == sizeof(uint8_t)) {
    return visit(uint8_t{});
  }
  return draw.indices.indexSizeBytes == sizeof(uint16_t) ? visit(uint16_t{}) : visit(uint32_t{});
}

uint32_t findStripEnd(const Draw& draw, uint32_t begin) {
  if (draw.indices.indexSizeBytes == 0 || !draw.state->inputAssembly.primitiveRestart) {
    return draw.range.count;
  }
  return withIndexType(draw, [&]<class Index>(Index) {
    const IndexReader<Index> indices(draw);
    uint32_t end = begin;
    while (end < draw.range.count && indices[end] != std::numeric_limits<Index>::max()) {
      ++end;
    }
    return end;
  });
}

// Moves on by at most `count` primitives, and calls `visit(cursor, count)` for each strip's share.
template <class Visit>
uint32_t walkStrips(const Draw& draw, Cursor& cursor, uint32_t count, const Visit& visit) {
  const Topology& topology = topologyOf(draw);
  uint32_t left = count;
  while (true) {
    const uint32_t taken = std::min(left, topology.primitivesIn(cursor) - cursor.primitiveInStrip);
    visit(cursor, taken);
    cursor.primitiveInStrip += taken;
    cursor.primitiveId += taken;
    left -= taken;
    if (left == 0 || cursor.stripEnd == draw.range.count) {
      return count - left;
    }
    cursor.stripBegin = cursor.stripEnd + 1;
    cursor.stripEnd = findStripEnd(draw, cursor.stripBegin);
    cursor.primitiveInStrip = 0;
  }
}

// Calls `visit` with the position of each corner of `count` primitives of one strip.
template <class Visit>
void forEachCorner(const Topology& topology, const Cursor& cursor, uint32_t count,
                   const Visit& visit) {
  const uint32_t first = cursor.primitiveInStrip;
  if (topology.step == topology.span) {
    const uint32_t begin = cursor.stripBegin + first * topology.step;
    const uint32_t end = begin + count * topology.step;
    for (uint32_t position = begin; position < end; ++position) {
      visit(position);
    }
    return;
  }
  for (uint32_t primitive = first; primitive < first + count; ++primitive) {
    for (uint32_t corner = 0; corner < topology.cornerCount; ++corner) {
      const uint32_t offset = topology.corners[primitive & 1][corner];
      visit(cursor.stripBegin + (offset == kHub ? 0 : primitive * topology.step + offset));
    }
  }
}

}  // namespace

Cursor firstPrimitive(const Draw& draw) {
  return {.stripEnd = findStripEnd(draw, 0)};
}

uint32_t skipPrimitives(const Draw& draw, Cursor& cursor, uint32_t count) {
  return walkStrips(draw, cursor, count, [](const Cursor&, uint32_t) {});
}

uint32_t cornerCount(VkPrimitiveTopology topology) {
  return topologyOf(topology).cornerCount;
}

void Assembler::assemble(const Draw& draw, Cursor cursor, uint32_t primitiveCount) {
  if (draw.indices.indexSizeBytes == 0) {
    assembleUnindexed(draw, cursor, primitiveCount);
    return;
  }
  withIndexType(draw,
                [&]<class Index>(Index) { assembleIndexed<Index>(draw, cursor, primitiveCount); });
}

// The vertices are a range, and in a fan the hub takes the place of the first.
void Assembler::assembleUnindexed(const Draw& draw, const Cursor& cursor, uint32_t primitiveCount) {
  const Topology& topology = topologyOf(draw);
  const uint32_t begin = cursor.primitiveInStrip * topology.step;
  vertexCount_ = (primitiveCount - 1) * topology.step + topology.span;
  std::iota(vertexIndices_.begin(), vertexIndices_.begin() + vertexCount_,
            draw.range.first + begin);
  if (topology.corners[0][2] == kHub) {
    vertexIndices_[0] = draw.range.first;
  }
  uint16_t* corner = corners_.data();
  forEachCorner(topology, cursor, primitiveCount,
                [&](uint32_t position) { *corner++ = std::max(position, begin) - begin; });
}

template <class Index>
void Assembler::assembleIndexed(const Draw& draw, Cursor cursor, uint32_t primitiveCount) {
  const Topology& topology = topologyOf(draw);
  const IndexReader<Index> indices(draw);
  const uint32_t vertexOffset = draw.range.vertexOffset;
  uint32_t vertexCount = 0;
  uint16_t* corner = corners_.data();
  // The cache is never cleared: an entry counts only if the list confirms it.
  const auto addCorner = [&](uint32_t position) {
    const uint32_t index = indices[position] + vertexOffset;
    uint16_t& cached = cache_[(index + index / kCacheSize * 617) % kCacheSize];
    const uint32_t guess = cached;
    const bool isKnown = guess < vertexCount && vertexIndices_[guess] == index;
    const uint32_t place = isKnown ? guess : vertexCount;
    vertexIndices_[vertexCount] = index;
    vertexCount += isKnown ? 0 : 1;
    cached = place;
    *corner++ = place;
  };
  walkStrips(draw, cursor, primitiveCount, [&](const Cursor& strip, uint32_t count) {
    forEachCorner(topology, strip, count, addCorner);
  });
  vertexCount_ = vertexCount;
}

}  // namespace tuff::raster
