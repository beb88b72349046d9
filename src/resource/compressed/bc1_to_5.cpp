// BC1 to BC5 (S3TC and RGTC): two endpoints, and for each texel a place between them.
#include <algorithm>

#include "resource/compressed/block.hpp"

namespace tuff::resource {
namespace {

constexpr size_t kHalfBlockBytes = 8;

DecodedTexel expand565(uint32_t color) {
  return {static_cast<uint16_t>(replicateBits(color >> 11, 5, 8)),
          static_cast<uint16_t>(replicateBits(color >> 5 & 63, 6, 8)),
          static_cast<uint16_t>(replicateBits(color & 31, 5, 8)), 255};
}

void decodeColors(const std::byte* block, bool mayBeTransparent, DecodedBlock texels) {
  BlockBits bits(block, kHalfBlockBytes);
  const uint32_t first = bits.take(16);
  const uint32_t second = bits.take(16);
  std::array<DecodedTexel, 4> palette{expand565(first), expand565(second)};
  for (size_t channel = 0; channel < 4; ++channel) {
    const uint32_t a = palette[0][channel];
    const uint32_t b = palette[1][channel];
    if (first > second || !mayBeTransparent) {
      palette[2][channel] = (2 * a + b + 1) / 3;
      palette[3][channel] = (a + 2 * b + 1) / 3;
    } else {
      palette[2][channel] = (a + b + 1) / 2;
    }
  }
  for (DecodedTexel& texel : texels) {
    texel = palette[bits.take(2)];
  }
}

// `one` is what the channel holds for 1.0.
void decodeChannel(const std::byte* block, bool isSigned, int32_t one, size_t channel,
                   DecodedBlock texels) {
  BlockBits bits(block, kHalfBlockBytes);
  const int32_t endpointOne = isSigned ? 127 : 255;
  std::array<int32_t, 2> ends{};
  for (int32_t& end : ends) {
    end = static_cast<int32_t>(isSigned ? signExtend(bits.take(8), 8) : bits.take(8));
  }
  const int32_t steps = ends[0] > ends[1] ? 7 : 5;
  const float scale = static_cast<float>(one) / static_cast<float>(steps * endpointOne);
  const auto between = [&](int32_t step) {
    const int32_t sum = std::max(ends[0], -127) * (steps - step) + std::max(ends[1], -127) * step;
    return static_cast<int32_t>(static_cast<float>(sum) * scale + (sum < 0 ? -0.5F : 0.5F));
  };
  std::array<int32_t, 8> palette{between(0), between(steps), 0, 0, 0, 0, isSigned ? -one : 0, one};
  for (int32_t step = 1; step < steps; ++step) {
    palette[step + 1] = between(step);
  }
  for (DecodedTexel& texel : texels) {
    texel[channel] = static_cast<uint16_t>(palette[bits.take(3)]);
  }
}

}  // namespace

void decodeBc1To5(const Format& format, const std::byte* block, DecodedBlock texels) {
  const std::byte* secondHalf = block + kHalfBlockBytes;
  if (format.encoding == Encoding::Bc1) {
    decodeColors(block, true, texels);
  } else if (format.encoding == Encoding::Bc2) {
    decodeColors(secondHalf, false, texels);
    BlockBits alphas(block, kHalfBlockBytes);
    for (DecodedTexel& texel : texels) {
      texel[3] = replicateBits(alphas.take(4), 4, 8);
    }
  } else if (format.encoding == Encoding::Bc3) {
    decodeColors(secondHalf, false, texels);
    decodeChannel(block, false, 255, 3, texels);
  } else {
    const bool isSigned = format.numeric == Numeric::Snorm;
    for (size_t channel = 0; channel * kHalfBlockBytes < format.blockBytes; ++channel) {
      decodeChannel(block + channel * kHalfBlockBytes, isSigned, isSigned ? INT16_MAX : UINT16_MAX,
                    channel, texels);
    }
  }
}

}  // namespace tuff::resource
