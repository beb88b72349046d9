// BC7: up to three subsets, each with two endpoints, in one of eight modes.
#include <algorithm>
#include <bit>

#include "resource/compressed/bptc.hpp"

namespace tuff::resource {
namespace {

// The lowest bit of an endpoint's channels may be stored once for all of them.
enum class SharedBit : uint8_t { None, EachEndpoint, EachSubset };

// But for the first and the last, these are the widths of fields.
struct Mode {
  uint8_t subsetCount;
  uint8_t partition;
  uint8_t rotation;
  uint8_t indexChoice;
  uint8_t color;
  uint8_t alpha;
  uint8_t index;
  uint8_t secondIndex;
  SharedBit sharedBit;
};

constexpr auto kModes = std::to_array<Mode>({
    {3, 4, 0, 0, 4, 0, 3, 0, SharedBit::EachEndpoint},
    {2, 6, 0, 0, 6, 0, 3, 0, SharedBit::EachSubset},
    {3, 6, 0, 0, 5, 0, 2, 0, SharedBit::None},
    {2, 6, 0, 0, 7, 0, 2, 0, SharedBit::EachEndpoint},
    {1, 0, 2, 1, 5, 6, 2, 3, SharedBit::None},
    {1, 0, 2, 0, 7, 8, 2, 2, SharedBit::None},
    {1, 0, 0, 0, 7, 7, 4, 0, SharedBit::EachEndpoint},
    {2, 6, 0, 0, 5, 5, 2, 0, SharedBit::EachEndpoint},
});

using Endpoints = std::array<DecodedTexel, 6>;

Endpoints takeEndpoints(BlockBits& bits, const Mode& mode) {
  const size_t count = 2 * mode.subsetCount;
  const std::array<uint32_t, 4> widths{mode.color, mode.color, mode.color, mode.alpha};
  Endpoints endpoints{};
  for (size_t channel = 0; channel < widths.size(); ++channel) {
    for (size_t endpoint = 0; endpoint < count; ++endpoint) {
      endpoints[endpoint][channel] = bits.take(widths[channel]);
    }
  }
  const uint32_t sharedBits = mode.sharedBit == SharedBit::None ? 0 : 1;
  uint32_t lowest = 0;
  for (size_t endpoint = 0; endpoint < count; ++endpoint) {
    if (mode.sharedBit != SharedBit::EachSubset || endpoint % 2 == 0) {
      lowest = bits.take(sharedBits);
    }
    for (size_t channel = 0; channel < widths.size(); ++channel) {
      uint16_t& value = endpoints[endpoint][channel];
      value = widths[channel] == 0
                  ? 255
                  : replicateBits(value << sharedBits | lowest, widths[channel] + sharedBits, 8);
    }
  }
  return endpoints;
}

}  // namespace

void decodeBc7(const std::byte* block, DecodedBlock texels) {
  BlockBits bits(block, sizeof(BlockBits::Wide));
  const auto number = static_cast<uint32_t>(std::countr_zero(bits.at(0, 8)));
  if (number >= kModes.size()) {
    std::fill(texels.begin(), texels.end(), DecodedTexel{});
    return;
  }
  const Mode& mode = kModes[number];
  bits.take(number + 1);
  const BptcShape shape = bptcShape(mode.subsetCount, bits.take(mode.partition));
  const uint32_t rotation = bits.take(mode.rotation);
  const bool swapsIndices = bits.take(mode.indexChoice) != 0;
  const Endpoints endpoints = takeEndpoints(bits, mode);
  auto colorWeights = takeBptcWeights(bits, shape, mode.index);
  auto alphaWeights =
      mode.secondIndex != 0 ? takeBptcWeights(bits, shape, mode.secondIndex) : colorWeights;
  if (swapsIndices) {
    std::swap(colorWeights, alphaWeights);
  }
  for (size_t index = 0; index < texels.size(); ++index) {
    DecodedTexel& texel = texels[index];
    const size_t first = 2 * shape.subsetOf(index);
    for (size_t channel = 0; channel < texel.size(); ++channel) {
      texel[channel] = interpolate64(endpoints[first][channel], endpoints[first + 1][channel],
                                     (channel == 3 ? alphaWeights : colorWeights)[index]);
    }
    if (rotation != 0) {
      std::swap(texel[3], texel[rotation - 1]);
    }
  }
}

}  // namespace tuff::resource
