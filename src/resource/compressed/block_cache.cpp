#include "resource/compressed/block_cache.hpp"

#include <memory>
#include <new>

namespace tuff::resource {
namespace {

constexpr uint32_t kEntryBits = 8;
constexpr size_t kMaxBlockTexels = 12 * 12;

struct Entry {
  std::array<uint64_t, 2> bits;
  const Format* format;
  std::array<DecodedTexel, kMaxBlockTexels> texels;
};

using Entries = std::array<Entry, 1 << kEntryBits>;

void decodeBlock(const Format& format, const std::byte* block, DecodedBlock texels) {
  switch (format.encoding) {
    case Encoding::Bc6:
    case Encoding::Bc6Signed:
      return decodeBc6(format, block, texels);
    case Encoding::Bc7:
      return decodeBc7(block, texels);
    case Encoding::Etc2:
    case Encoding::Etc2PunchThrough:
    case Encoding::Eac:
      return decodeEtc(format, block, texels);
    case Encoding::Astc:
      return decodeAstc(format, block, texels);
    default:
      return decodeBc1To5(format, block, texels);
  }
}

// A thread that cannot have a cache makes do with one entry.
Entry& entryFor(uint64_t hash) {
  thread_local const std::unique_ptr<Entries> kEntries(new (std::nothrow) Entries());
  if (kEntries == nullptr) [[unlikely]] {
    thread_local Entry only{};
    return only;
  }
  return (*kEntries)[hash >> (64 - kEntryBits)];
}

}  // namespace

const DecodedTexel* decodedBlock(const Format& format, const std::byte* block) noexcept {
  constexpr uint64_t kGoldenRatio = 0x9e37'79b9'7f4a'7c15;
  uint64_t first = 0;
  uint64_t last = 0;
  std::memcpy(&first, block, sizeof(first));
  std::memcpy(&last, block + format.blockBytes - sizeof(last), sizeof(last));
  Entry& entry = entryFor((first + (last << 1)) * kGoldenRatio);
  if (entry.bits[0] != first || entry.bits[1] != last || entry.format != &format) {
    entry.bits = {first, last};
    entry.format = &format;
    decodeBlock(format, block,
                std::span(entry.texels).first(format.blockWidth * format.blockHeight));
  }
  return entry.texels.data();
}

}  // namespace tuff::resource
