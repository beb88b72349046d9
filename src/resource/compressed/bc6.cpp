// BC6H: half floats, from two or four endpoints whose bits each mode scatters in its own way.
#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "resource/compressed/bptc.hpp"

namespace tuff::resource {
namespace {

// The fields that follow a mode's number. "g2:03" is bits 0 to 3 of endpoint 2's green.
struct ModeText {
  uint32_t number;
  std::string_view fields;
};

// clang-format off
constexpr auto kModeTexts = std::to_array<ModeText>({
    {0, "g2:4 b2:4 b3:4 r0:09 g0:09 b0:09 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 b1:04 b3:1 b2:03 "
        "r2:04 b3:2 r3:04 b3:3"},
    {1, "g2:5 g3:4 g3:5 r0:06 b3:0 b3:1 b2:4 g0:06 b2:5 b3:2 g2:4 b0:06 b3:3 b3:5 b3:4 r1:05 "
        "g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05"},
    {2, "r0:09 g0:09 b0:09 r1:04 r0:a g2:03 g1:03 g0:a b3:0 g3:03 b1:03 b0:a b3:1 b2:03 r2:04 "
        "b3:2 r3:04 b3:3"},
    {6, "r0:09 g0:09 b0:09 r1:03 r0:a g3:4 g2:03 g1:04 g0:a g3:03 b1:03 b0:a b3:1 b2:03 r2:03 "
        "b3:0 b3:2 r3:03 g2:4 b3:3"},
    {10, "r0:09 g0:09 b0:09 r1:03 r0:a b2:4 g2:03 g1:03 g0:a b3:0 g3:03 b1:04 b0:a b2:03 r2:03 "
        "b3:1 b3:2 r3:03 b3:4 b3:3"},
    {14, "r0:08 b2:4 g0:08 g2:4 b0:08 b3:4 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 b1:04 b3:1 b2:03 "
        "r2:04 b3:2 r3:04 b3:3"},
    {18, "r0:07 g3:4 b2:4 g0:07 b3:2 g2:4 b0:07 b3:3 b3:4 r1:05 g2:03 g1:04 b3:0 g3:03 b1:04 "
        "b3:1 b2:03 r2:05 r3:05"},
    {22, "r0:07 b3:0 b2:4 g0:07 g2:5 g2:4 b0:07 g3:5 b3:4 r1:04 g3:4 g2:03 g1:05 g3:03 b1:04 "
        "b3:1 b2:03 r2:04 b3:2 r3:04 b3:3"},
    {26, "r0:07 b3:1 b2:4 g0:07 b2:5 g2:4 b0:07 b3:5 b3:4 r1:04 g3:4 g2:03 g1:04 b3:0 g3:03 "
        "b1:05 b2:03 r2:04 b3:2 r3:04 b3:3"},
    {30, "r0:05 g3:4 b3:01 b2:4 g0:05 g2:5 b2:5 b3:2 g2:4 b0:05 g3:5 b3:3 b3:5 b3:4 r1:05 "
        "g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05"},
    {3, "r0:09 g0:09 b0:09 r1:09 g1:09 b1:09"},
    {7, "r0:09 g0:09 b0:09 r1:08 r0:a g1:08 g0:a b1:08 b0:a"},
    {11, "r0:09 g0:09 b0:09 r1:07 r0:ba g1:07 g0:ba b1:07 b0:ba"},
    {15, "r0:09 g0:09 b0:09 r1:03 r0:fa g1:03 g0:fa b1:03 b0:fa"},
});
// clang-format on

struct Place {
  uint8_t endpoint;
  uint8_t channel;
  uint8_t bit;
};

struct Mode {
  std::array<Place, 75> places;
  uint32_t placeCount;  // Zero for a reserved mode
  uint32_t endpointCount;
  uint32_t baseBits;
  std::array<uint32_t, 3> deltaBits;  // Of the other endpoints
};

constexpr Mode parseMode(std::string_view fields) {
  const auto digit = [](char text) { return text <= '9' ? text - '0' : text - 'a' + 10; };
  Mode mode{};
  while (!fields.empty()) {
    const std::string_view field = fields.substr(0, fields.find(' '));
    fields.remove_prefix(std::min(field.size() + 1, fields.size()));
    const auto channel = static_cast<uint8_t>(std::string_view("rgb").find(field[0]));
    const auto endpoint = static_cast<uint8_t>(digit(field[1]));
    const int last = digit(field.back());
    const int step = digit(field[3]) <= last ? 1 : -1;
    for (int bit = digit(field[3]); bit != last + step; bit += step) {
      mode.places[mode.placeCount++] = {endpoint, channel, static_cast<uint8_t>(bit)};
      uint32_t& width = endpoint == 0 ? mode.baseBits : mode.deltaBits[channel];
      width = std::max<uint32_t>(width, bit + 1);
    }
    mode.endpointCount = std::max(mode.endpointCount, endpoint + 1U);
  }
  return mode;
}

constexpr auto kModes = [] {
  std::array<Mode, 32> modes{};
  for (const ModeText& text : kModeTexts) {
    modes[text.number] = parseMode(text.fields);
  }
  return modes;
}();

using Endpoints = std::array<std::array<int32_t, 3>, 4>;

// To 16 bits, or to 15 and a sign.
int32_t unquantize(int32_t field, uint32_t bits, bool isSigned) {
  const auto value = static_cast<int32_t>(isSigned ? signExtend(field, bits) : field);
  if (bits == 16 || value == 0) {
    return value;
  }
  const uint32_t fromBits = isSigned ? bits - 1 : bits;
  const uint32_t toBits = isSigned ? 15 : 16;
  const auto magnitude = static_cast<uint32_t>(std::abs(value));
  const auto widened = static_cast<int32_t>(
      magnitude >= lowBits(fromBits) ? lowBits(toBits)
                                     : (2 * magnitude + 1) << (15 - fromBits) >> (16 - toBits));
  return value < 0 ? -widened : widened;
}

Endpoints takeEndpoints(BlockBits& bits, const Mode& mode, bool isSigned) {
  Endpoints fields{};
  for (const Place& place : std::span(mode.places).first(mode.placeCount)) {
    fields[place.endpoint][place.channel] |= static_cast<int32_t>(bits.take(1) << place.bit);
  }
  Endpoints endpoints{};
  for (size_t endpoint = 0; endpoint < mode.endpointCount; ++endpoint) {
    for (size_t channel = 0; channel < 3; ++channel) {
      int64_t field = fields[endpoint][channel];
      if (endpoint != 0 && mode.deltaBits[channel] != mode.baseBits) {
        field = fields[0][channel] + signExtend(field, mode.deltaBits[channel]);
      }
      endpoints[endpoint][channel] =
          unquantize(static_cast<int32_t>(field & lowBits(mode.baseBits)), mode.baseBits, isSigned);
    }
  }
  return endpoints;
}

// Scaled so that the largest value is the largest finite half.
uint16_t toHalf(int32_t value, bool isSigned) {
  const int32_t magnitude = std::abs(value) * 31 >> (isSigned ? 5 : 6);
  return value < 0 ? magnitude | 0x8000 : magnitude;
}

}  // namespace

void decodeBc6(const Format& format, const std::byte* block, DecodedBlock texels) {
  BlockBits bits(block, format.blockBytes);
  const Mode& mode = kModes[bits.take(bits.at(1, 1) == 0 ? 2 : 5)];
  if (mode.placeCount == 0) {
    std::fill(texels.begin(), texels.end(), DecodedTexel{});
    return;
  }
  const bool isSigned = format.encoding == Encoding::Bc6Signed;
  const Endpoints endpoints = takeEndpoints(bits, mode, isSigned);
  const uint32_t subsetCount = mode.endpointCount / 2;
  const BptcShape shape = bptcShape(subsetCount, bits.take(subsetCount == 2 ? 5 : 0));
  const auto weights = takeBptcWeights(bits, shape, subsetCount == 2 ? 3 : 4);
  for (size_t texel = 0; texel < texels.size(); ++texel) {
    const size_t first = 2 * shape.subsetOf(texel);
    for (size_t channel = 0; channel < 3; ++channel) {
      texels[texel][channel] = toHalf(
          interpolate64(endpoints[first][channel], endpoints[first + 1][channel], weights[texel]),
          isSigned);
    }
  }
}

}  // namespace tuff::resource
