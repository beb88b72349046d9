#include "resource/compressed/astc_integers.hpp"

#include <algorithm>
#include <string_view>

namespace tuff::resource {
namespace {

// A value with a digit is widened to `digit * factor` plus a pattern of its plain bits, in which b
// stands for bit 1, c for bit 2 and so on.
struct Widening {
  uint32_t factor = 0;
  std::string_view pattern;
};

// A value is a digit of this base above some plain bits.
struct Range {
  uint32_t base;
  uint32_t bits;
  Widening color{};
  Widening weight{};
};

constexpr std::array<Range, kAstcRangeCount> kRanges{{
    {1, 1},
    {3, 0},
    {1, 2},
    {5, 0},
    {3, 1, {204, ""}, {50, ""}},
    {1, 3},
    {5, 1, {113, ""}, {28, ""}},
    {3, 2, {93, "b000b0bb0"}, {23, "b000b0b"}},
    {1, 4},
    {5, 2, {54, "b0000bb00"}, {13, "b0000b0"}},
    {3, 3, {44, "cb000cbcb"}, {11, "cb000cb"}},
    {1, 5},
    {5, 3, {26, "cb0000cbc"}},
    {3, 4, {22, "dcb000dcb"}},
    {1, 6},
    {5, 4, {13, "dcb0000dc"}},
    {3, 5, {11, "edcb000ed"}},
    {1, 7},
    {5, 5, {6, "edcb0000e"}},
    {3, 6, {5, "fedcb000f"}},
    {1, 8},
}};

using Digits = std::array<uint32_t, 5>;

// Five digits of base 3 share 8 bits.
Digits unpackTrits(uint32_t packed) {
  Digits digits{0, 0, 0, packed >> 5 & 3, packed >> 7};
  uint32_t rest = packed & 31;
  if ((packed >> 2 & 7) == 7) {
    rest = packed >> 5 << 2 | (packed & 3);
    digits[3] = digits[4] = 2;
  } else if (digits[3] == 3) {
    digits[3] = packed >> 7;
    digits[4] = 2;
  }
  if ((rest & 3) == 3) {
    return {std::min(rest >> 2 & 3, 2U), rest >> 4, 2, digits[3], digits[4]};
  }
  if ((rest >> 2 & 3) == 3) {
    return {rest & 3, 2, 2, digits[3], digits[4]};
  }
  return {rest & 3, rest >> 2 & 3, rest >> 4, digits[3], digits[4]};
}

// Three digits of base 5 share 7 bits.
Digits unpackQuints(uint32_t packed) {
  uint32_t last = packed >> 5;
  uint32_t rest = packed & 31;
  if ((packed & 6) == 6) {
    if (last == 0) {
      return {4, 4, (packed & 1) != 0 ? 4 : rest >> 3};
    }
    rest = (rest & ~6U) | (~last & 3) << 1;
    last = 4;
  }
  return (rest & 7) == 5 ? Digits{rest >> 3, 4, last} : Digits{rest & 7, rest >> 3, last};
}

// Each value's plain bits are followed by its part of the bits that a group's digits share.
void readSequence(BlockBits bits, uint32_t rangeIndex, std::span<uint8_t> values) {
  static constexpr std::array<uint32_t, 5> kTritParts{2, 2, 1, 2, 1};
  static constexpr std::array<uint32_t, 3> kQuintParts{3, 2, 2};
  const Range& range = kRanges[rangeIndex];
  if (range.base == 1) {
    std::generate(values.begin(), values.end(), [&] { return bits.take(range.bits); });
    return;
  }
  const std::span<const uint32_t> parts =
      range.base == 3 ? std::span<const uint32_t>(kTritParts) : kQuintParts;
  for (size_t first = 0; first < values.size(); first += parts.size()) {
    const std::span group = values.subspan(first, std::min(parts.size(), values.size() - first));
    uint32_t packed = 0;
    uint32_t packedBits = 0;
    for (size_t index = 0; index < group.size(); ++index) {
      group[index] = bits.take(range.bits);
      packed |= bits.take(parts[index]) << packedBits;
      packedBits += parts[index];
    }
    const Digits digits = range.base == 3 ? unpackTrits(packed) : unpackQuints(packed);
    for (size_t index = 0; index < group.size(); ++index) {
      group[index] |= digits[index] << range.bits;
    }
  }
}

uint32_t widen(uint32_t value, const Range& range, const Widening& widening, uint32_t toBits) {
  if (range.base == 1) {
    return replicateBits(value, range.bits, toBits);
  }
  if (range.bits == 0) {
    return (value * lowBits(toBits) + range.base / 2) / (range.base - 1);
  }
  uint32_t pattern = 0;
  for (const char letter : widening.pattern) {
    pattern = pattern << 1 | (letter == '0' ? 0 : value >> (letter - 'a') & 1);
  }
  // The lowest bit mirrors the value into the upper half of the range.
  const uint32_t lower = ((value >> range.bits) * widening.factor + pattern) >> 2;
  return (value & 1) != 0 ? lowBits(toBits) - lower : lower;
}

}  // namespace

uint32_t astcSequenceBits(uint32_t rangeIndex, uint32_t count) {
  const Range& range = kRanges[rangeIndex];
  const uint32_t digitBits =
      range.base == 3 ? divideRoundingUp(8 * count, 5) : divideRoundingUp(7 * count, 3);
  return count * range.bits + (range.base == 1 ? 0 : digitBits);
}

void readAstcColors(BlockBits bits, uint32_t range, std::span<uint8_t> colors) {
  readSequence(bits, range, colors);
  for (uint8_t& color : colors) {
    color = widen(color, kRanges[range], kRanges[range].color, 8);
  }
}

void readAstcWeights(BlockBits bits, uint32_t range, std::span<uint8_t> weights) {
  readSequence(bits, range, weights);
  for (uint8_t& weight : weights) {
    weight = widen(weight, kRanges[range], kRanges[range].weight, 6);
    weight += weight > 32 ? 1 : 0;
  }
}

}  // namespace tuff::resource
