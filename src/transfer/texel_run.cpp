#include "transfer/texel_run.hpp"

#include <emmintrin.h>

#include <algorithm>
#include <array>
#include <bit>

namespace tuff::transfer {
namespace {

using resource::Format;
using resource::Numeric;

// Converts one 8-bit channel by table. The tables come from the general conversions.
class ByteCodec {
public:
  explicit ByteCodec(VkFormat vk) {
    const Format& format = resource::formatOf(vk);
    for (uint32_t code = 0; code < kCodeCount; ++code) {
      const auto texel = static_cast<std::byte>(code);
      values_[code] = resource::unpackTexel(format, &texel).float32[0];
    }
    for (uint32_t code = 0; code + 1 < kCodeCount; ++code) {
      nextCodeFrom_[code] = findStep(format, code);
    }
    nextCodeFrom_.back() = 2;
    uint8_t code = 0;
    for (uint32_t bucket = 0; bucket <= kBucketCount; ++bucket) {
      code += static_cast<float>(bucket) / kBucketCount >= nextCodeFrom_[code] ? 1 : 0;
      bucketCodes_[bucket] = code;
    }
  }

  float decode(std::byte code) const { return values_[static_cast<uint8_t>(code)]; }

  // The value lies between zero and one.
  std::byte encode(float value) const {
    const uint8_t code = bucketCodes_[static_cast<int32_t>(value * kBucketCount)];
    return static_cast<std::byte>(code + (value >= nextCodeFrom_[code] ? 1 : 0));
  }

private:
  static constexpr uint32_t kCodeCount = 256;
  // Enough that no bucket holds two steps, even where sRGB is steepest.
  static constexpr uint32_t kBucketCount = 4096;

  // The least value that packs to more than `code`. Positive floats are ordered like their bits.
  float findStep(const Format& format, uint32_t code) const {
    auto below = std::bit_cast<uint32_t>(values_[code]);
    auto above = std::bit_cast<uint32_t>(values_[code + 1]);
    while (above - below > 1) {
      const uint32_t middle = below + (above - below) / 2;
      std::byte packed{};
      resource::packTexel(format, {.float32 = {std::bit_cast<float>(middle)}}, &packed);
      (static_cast<uint32_t>(packed) > code ? above : below) = middle;
    }
    return std::bit_cast<float>(above);
  }

  std::array<float, kCodeCount> values_{};
  std::array<float, kCodeCount> nextCodeFrom_{};
  std::array<uint8_t, kBucketCount + 1> bucketCodes_{};
};

const ByteCodec& codecOf(Numeric numeric) {
  if (numeric == Numeric::Srgb) {
    static const ByteCodec kSrgb(VK_FORMAT_R8_SRGB);
    return kSrgb;
  }
  static const ByteCodec kUnorm(VK_FORMAT_R8_UNORM);
  return kUnorm;
}

// Calls `run(channel, offsetBytes, codec)` for each channel that the format has.
template <class Run>
void forEachByteChannel(const Format& format, const Run& run) {
  for (uint32_t channel = 0; channel < format.channels.size(); ++channel) {
    if (format.channels[channel].bits != 0) {
      run(channel, format.channels[channel].shift / 8U, codecOf(format.numericOf(channel)));
    }
  }
}

// NaN becomes zero.
float saturate(float value) {
  return _mm_cvtss_f32(_mm_min_ss(_mm_max_ss(_mm_set_ss(value), _mm_setzero_ps()), _mm_set_ss(1)));
}

}  // namespace

bool hasNormalizedBytes(const Format& format) {
  return (format.numeric == Numeric::Unorm || format.numeric == Numeric::Srgb) &&
         format.encoding == resource::Encoding::Plain &&
         std::all_of(format.channels.begin(), format.channels.end(),
                     [](resource::Channel channel) { return (channel.bits & ~8U) == 0; });
}

void unpackRun(const Format& format, const std::byte* texels, std::span<Color> colors) {
  const size_t stepBytes = format.blockBytes;
  if (!hasNormalizedBytes(format)) {
    for (size_t x = 0; x < colors.size(); ++x) {
      colors[x] = std::bit_cast<Color>(resource::unpackTexel(format, texels + x * stepBytes));
    }
    return;
  }
  std::fill(colors.begin(), colors.end(), Color{0, 0, 0, 1});
  forEachByteChannel(format, [=](uint32_t channel, uint32_t offsetBytes, const ByteCodec& codec) {
    float* values = reinterpret_cast<float*>(colors.data()) + channel;
    for (size_t x = 0; x < colors.size(); ++x) {
      values[4 * x] = codec.decode(texels[x * stepBytes + offsetBytes]);
    }
  });
}

void packRun(const Format& format, std::span<const Color> colors, std::byte* texels) {
  const size_t stepBytes = format.blockBytes;
  if (!hasNormalizedBytes(format)) {
    for (size_t x = 0; x < colors.size(); ++x) {
      resource::packTexel(format, std::bit_cast<VkClearColorValue>(colors[x]),
                          texels + x * stepBytes);
    }
    return;
  }
  forEachByteChannel(format, [=](uint32_t channel, uint32_t offsetBytes, const ByteCodec& codec) {
    const float* values = reinterpret_cast<const float*>(colors.data()) + channel;
    for (size_t x = 0; x < colors.size(); ++x) {
      texels[x * stepBytes + offsetBytes] = codec.encode(saturate(values[4 * x]));
    }
  });
}

}  // namespace tuff::transfer
