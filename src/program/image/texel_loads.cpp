#include "program/image/texel_loads.hpp"

#include <bit>

#include "base/bits.hpp"
#include "program/image/variables.hpp"
#include "resource/compressed/block_cache.hpp"

namespace tuff::program {
namespace {

using namespace ir;
using resource::Format;

// Two small texels that lie side by side come in one word. Only the lanes at an edge of the image
// load their second texel by itself.
std::vector<TexelWords> loadPairs(uint32_t texelBytes, std::span<const TexelPlace> places) {
  const size_t pairCount = places.size() / 2;
  std::vector<TexelWords> words(places.size());
  std::array<U32, 4> seconds{0, 0, 0, 0};
  Bool liesApart = false;
  for (size_t pair = 0; pair < pairCount; ++pair) {
    const Pointer& first = places[2 * pair].block;
    words[2 * pair][0] = load<uint32_t>(first);
    seconds[pair] = words[2 * pair][0] >> (8 * texelBytes);
    liesApart = liesApart |
                (U32::of(places[2 * pair + 1].block.offset) != U32::of(first.offset) + texelBytes);
  }
  seconds = updatedIf(liesApart, seconds, [&] {
    std::array<U32, 4> alone = seconds;
    for (size_t pair = 0; pair < pairCount; ++pair) {
      alone[pair] = load<uint32_t>(places[2 * pair + 1].block);
    }
    return alone;
  });
  for (size_t pair = 0; pair < pairCount; ++pair) {
    words[2 * pair + 1][0] = seconds[pair];
  }
  return words;
}

// The slots come in pairs. The first pair holds the image's address. Each of the others holds a
// block's offset and an index into the block, and receives that texel.
uint64_t decodeLanes(uint32_t* slots, const Format* format, uint64_t lanes,
                     uint32_t* end) noexcept {
  const uint32_t width = lanes >> 32;
  const resource::BlockCache cache;
  const std::byte* lastBlock = nullptr;
  const resource::DecodedTexel* texels = nullptr;
  for (auto left = static_cast<uint32_t>(lanes); left != 0; left &= left - 1) {
    uint32_t* lane = slots + std::countr_zero(left);
    const std::byte* image = pointerAt(lane[0] | uint64_t{lane[width]} << 32);
    for (uint32_t* pair = lane + 2 * width; pair < end; pair += 2 * width) {
      if (image + pair[0] != lastBlock) {
        lastBlock = image + pair[0];
        texels = cache.texels(*format, lastBlock);
      }
      const auto words = std::bit_cast<std::array<uint32_t, 2>>(texels[pair[width]]);
      pair[0] = words[0];
      pair[width] = words[1];
    }
  }
  return 0;
}

// Routines never leave their process, so this one may hold the host's addresses.
std::vector<TexelWords> loadCompressed(const Format& format, std::span<const TexelPlace> places) {
  Builder& b = Builder::current();
  const Address image = Address::of(places[0].block.base);
  std::vector<U32> inputs{cast<uint32_t>(image), cast<uint32_t>(image >> 32)};
  for (const TexelPlace& place : places) {
    inputs.insert(inputs.end(), {U32::of(place.block.offset), place.indexInBlock});
  }
  const Array slots = b.newArray(inputs.size());
  for (uint32_t slot = 0; slot < inputs.size(); ++slot) {
    b.storeSlot(slots, U32(slot).value(), inputs[slot].value());
  }
  const Address start = Address::of(b.arrayAddress(slots));
  call(reinterpret_cast<uintptr_t>(&decodeLanes),
       {start, addressOf(&format), widen(ballot(true)) | uint64_t{b.width()} << 32,
        start + inputs.size() * b.width() * sizeof(uint32_t)});
  const auto result = [&](uint32_t slot) {
    return U32::of(b.loadSlot(slots, U32(slot).value(), Type::I32));
  };
  std::vector<TexelWords> words;
  for (uint32_t slot = 2; slot < inputs.size(); slot += 2) {
    words.push_back({result(slot), result(slot + 1), 0, 0});
  }
  return words;
}

}  // namespace

std::vector<TexelWords> loadTexels(const Format& format, std::span<const TexelPlace> places) {
  if (format.isCompressed()) {
    return loadCompressed(format, places);
  }
  // Pairs of larger texels gain nothing: a gather of 64-bit elements fills only half the lanes.
  if (places.size() > 1 && format.blockBytes <= 2) {
    return loadPairs(format.blockBytes, places);
  }
  std::vector<TexelWords> words;
  words.reserve(places.size());
  for (const TexelPlace& place : places) {
    words.push_back(loadPaddedTexelWords(format, place.block));
  }
  return words;
}

}  // namespace tuff::program
