// The blocks that a thread decoded last. They are found by their bits, and not by their address, so
// no write to an image can make one stale.
#pragma once

#include "resource/compressed/block.hpp"

namespace tuff::resource {

// A handle on the calling thread's cache.
class BlockCache {
public:
  BlockCache() noexcept;

  // A block's texels, row by row. They are valid until this thread asks for another block.
  const DecodedTexel* texels(const Format& format, const std::byte* block) const {
    constexpr uint64_t kGoldenRatio = 0x9e37'79b9'7f4a'7c15;
    uint64_t first = 0;
    uint64_t last = 0;
    std::memcpy(&first, block, sizeof(first));
    std::memcpy(&last, block + format.blockBytes - sizeof(last), sizeof(last));
    Entry& entry = entries_[(first + (last << 1)) * kGoldenRatio >> 56 & (entries_.size() - 1)];
    if (entry.bits[0] != first || entry.bits[1] != last || entry.format != &format) {
      entry.bits = {first, last};
      entry.format = &format;
      decode(block, entry);
    }
    return entry.texels.data();
  }

private:
  static constexpr size_t kMaxBlockTexels = 12 * 12;

  struct Entry {
    std::array<uint64_t, 2> bits;
    const Format* format;
    std::array<DecodedTexel, kMaxBlockTexels> texels;
  };

  static void decode(const std::byte* block, Entry& entry);

  std::span<Entry> entries_;
};

}  // namespace tuff::resource
