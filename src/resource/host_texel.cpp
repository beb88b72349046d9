// Packing and unpacking of single texels on the host. It rounds as program/texel does, so a cleared
// texel has the same bits as a drawn one.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "base/bits.hpp"
#include "resource/format.hpp"

namespace tuff::resource {
namespace {

using Words = std::array<uint32_t, 4>;

// NaN gives `low`.
float clampNumber(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

float halfToFloat(uint32_t bits) {
  return static_cast<float>(std::bit_cast<_Float16>(static_cast<uint16_t>(bits)));
}

uint32_t floatToHalf(float value) {
  return std::bit_cast<uint16_t>(static_cast<_Float16>(value));
}

// An unsigned float is a half without its sign and its last bits.
uint32_t floatToUnsignedFloat(float value, uint32_t bits) {
  const uint32_t droppedBits = 15 - bits;
  const uint32_t infinity = 0x7c00 >> droppedBits;
  if (std::isnan(value) || value == INFINITY) {
    return std::isnan(value) ? infinity + 1 : infinity;
  }
  const uint32_t half = floatToHalf(clampNumber(value, 0, INFINITY));
  return std::min((half + (1U << (droppedBits - 1))) >> droppedBits, infinity - 1);
}

float srgbToLinear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

float linearToSrgb(double linear) {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

float decodeFloat(Numeric numeric, uint32_t field, uint32_t bits) {
  const auto signedField = static_cast<float>(signExtend(field, bits));
  switch (numeric) {
    case Numeric::Unorm:
      return static_cast<float>(field) / lowBits(bits);
    case Numeric::Srgb:
      return srgbToLinear(static_cast<double>(field) / lowBits(bits));
    case Numeric::Snorm:
      return std::max(signedField / lowBits(bits - 1), -1.0F);
    case Numeric::Uscaled:
      return static_cast<float>(field);
    case Numeric::Sscaled:
      return signedField;
    case Numeric::Ufloat:
      return halfToFloat(field << (15 - bits));
    default:
      return bits == 16 ? halfToFloat(field) : std::bit_cast<float>(field);
  }
}

uint32_t encodeFloat(Numeric numeric, float value, uint32_t bits) {
  const auto largest = static_cast<float>(lowBits(bits));
  const auto largestSigned = static_cast<float>(lowBits(bits - 1));
  // The product is exact but for 24-bit depth, which is multiplied in single precision.
  const auto scale = [&](float unit, float one) {
    return std::lrint(bits > 16 ? double{unit * one} : double{unit} * one);
  };
  switch (numeric) {
    case Numeric::Unorm:
      return scale(clampNumber(value, 0, 1), largest);
    case Numeric::Srgb:
      return scale(linearToSrgb(clampNumber(value, 0, 1)), largest);
    case Numeric::Snorm:
      return std::isnan(value) ? 0 : scale(clampNumber(value, -1, 1), largestSigned);
    case Numeric::Uscaled:
      return std::lrint(clampNumber(value, 0, largest));
    case Numeric::Sscaled:
      return std::lrint(clampNumber(value, -largestSigned - 1, largestSigned));
    case Numeric::Ufloat:
      return floatToUnsignedFloat(value, bits);
    default:
      return bits == 16 ? floatToHalf(value) : std::bit_cast<uint32_t>(value);
  }
}

uint32_t encode(Numeric numeric, uint32_t value, uint32_t bits) {
  if (numeric == Numeric::Uint) {
    return std::min<uint64_t>(value, lowBits(bits));
  }
  if (numeric == Numeric::Sint) {
    const auto largest = static_cast<int32_t>(lowBits(bits - 1));
    return std::clamp(static_cast<int32_t>(value), -largest - 1, largest);
  }
  return encodeFloat(numeric, std::bit_cast<float>(value), bits);
}

uint32_t packSharedExponent(const Format& format, const Words& components) {
  std::array<float, 3> color{};
  for (size_t index = 0; index < color.size(); ++index) {
    color[index] = clampNumber(std::bit_cast<float>(components[index]), 0, kSharedExponentLargest);
  }
  const auto mantissa = [](float value, int exponent) {
    return static_cast<uint32_t>(std::lround(std::ldexp(value, kSharedExponentScale - exponent)));
  };
  const float brightest = std::max({color[0], color[1], color[2], 0x1p-16F});
  int exponent = std::ilogb(brightest) + 16;
  exponent += mantissa(brightest, exponent) == 512 ? 1 : 0;
  uint32_t word = static_cast<uint32_t>(exponent) << kSharedExponentShift;
  for (size_t index = 0; index < color.size(); ++index) {
    word |= mantissa(color[index], exponent) << format.channels[index].shift;
  }
  return word;
}

}  // namespace

VkClearColorValue unpackTexel(const Format& format, const std::byte* texel) {
  Words words{};
  std::memcpy(words.data(), texel, format.texelBytes());
  Words components{0, 0, 0, format.isInteger() ? 1 : std::bit_cast<uint32_t>(1.0F)};
  for (uint32_t index = 0; index < components.size(); ++index) {
    const auto [shift, bits] = format.channels[index];
    if (bits == 0) {
      continue;
    }
    const uint32_t field = words[shift / 32] >> (shift % 32) & lowBits(bits);
    if (format.isInteger()) {
      components[index] = format.numeric == Numeric::Sint ? signExtend(field, bits) : field;
    } else if (format.encoding == Encoding::SharedExponent) {
      const int exponent = static_cast<int>(words[0] >> kSharedExponentShift);
      components[index] = std::bit_cast<uint32_t>(
          std::ldexp(static_cast<float>(field), exponent - kSharedExponentScale));
    } else {
      components[index] =
          std::bit_cast<uint32_t>(decodeFloat(format.numericOf(index), field, bits));
    }
  }
  return std::bit_cast<VkClearColorValue>(components);
}

void packTexel(const Format& format, const VkClearColorValue& value, std::byte* texel) {
  const auto components = std::bit_cast<Words>(value);
  Words words{};
  if (format.encoding == Encoding::SharedExponent) {
    words[0] = packSharedExponent(format, components);
  } else {
    for (uint32_t index = 0; index < components.size(); ++index) {
      const auto [shift, bits] = format.channels[index];
      if (bits != 0) {
        const uint32_t field = encode(format.numericOf(index), components[index], bits);
        words[shift / 32] |= (field & lowBits(bits)) << (shift % 32);
      }
    }
  }
  std::memcpy(texel, words.data(), format.blockBytes);
}

}  // namespace tuff::resource
