// ASTC's low dynamic range profile: up to four partitions, each with two endpoint colours, and a
// grid of weights that is stretched over the block.
#include <algorithm>
#include <bit>
#include <optional>

#include "resource/compressed/astc_integers.hpp"

namespace tuff::resource {
namespace {

constexpr uint32_t kBlockBits = 128;
constexpr uint32_t kMaxWeights = 64;
constexpr uint32_t kMaxColorValues = 18;
constexpr uint32_t kMaxPartitions = 4;
constexpr DecodedTexel kErrorColor{0xffff, 0, 0xffff, 0xffff};

struct WeightGrid {
  uint32_t width;
  uint32_t height;
  uint32_t range;
  uint32_t planeCount;

  uint32_t weightCount() const { return width * height * planeCount; }
  uint32_t bitCount() const { return astcSequenceBits(range, weightCount()); }
};

// A reserved mode gives a grid with no weights.
WeightGrid gridOf(const BlockBits& bits) {
  using Size = std::array<uint32_t, 2>;
  const uint32_t a = bits.at(5, 2);
  const uint32_t b = bits.at(7, 2);
  const bool isNarrow = bits.at(0, 2) != 0;
  const uint32_t lowRange = bits.at(isNarrow ? 0 : 2, 2) << 1 | bits.at(4, 1);
  const uint32_t wideChoice = bits.at(9, 2);
  const std::array<Size, 4> narrowSizes{{{b + 4, a + 2},
                                         {b + 8, a + 2},
                                         {a + 2, b + 8},
                                         b >= 2 ? Size{b, a + 2} : Size{a + 2, b + 6}}};
  const std::array<Size, 4> oblongSizes{{{6, 10}, {10, 6}}};
  const std::array<Size, 4> wideSizes{
      {{12, a + 2}, {a + 2, 12}, {a + 6, wideChoice + 6}, oblongSizes[a]}};
  if (lowRange < 2) {
    return {};
  }
  const auto [width, height] = isNarrow ? narrowSizes[bits.at(2, 2)] : wideSizes[b];
  const uint32_t flags = isNarrow || b != 2 ? wideChoice : 0;
  return {width, height, lowRange - 2 + (flags & 1) * 6, 1 + (flags >> 1)};
}

using Color = std::array<int32_t, 4>;
using Endpoints = std::array<Color, 2>;

Color contractBlue(const Color& color) {
  return {(color[0] + color[2]) >> 1, (color[1] + color[2]) >> 1, color[2], color[3]};
}

// Colour endpoints in the wrong order say that their blue was taken out of red and green.
Endpoints ordered(const Endpoints& ends) {
  const auto sum = [](const Color& color) { return color[0] + color[1] + color[2]; };
  return sum(ends[1]) >= sum(ends[0]) ? ends
                                      : Endpoints{contractBlue(ends[1]), contractBlue(ends[0])};
}

Endpoints endpointsOf(uint32_t mode, std::span<const uint8_t> values) {
  // Most modes are pairs of values, one for each channel: both ends, or an end and an offset.
  std::array<std::array<int32_t, 2>, 4> pairs{{{255, 255}, {255, 255}, {255, 255}, {255, 255}}};
  for (size_t index = 0; 2 * index < values.size(); ++index) {
    const int32_t first = values[2 * index];
    const int32_t second = values[2 * index + 1];
    const int32_t base = first >> 1 | (second & 0x80);
    pairs[index] = mode % 2 == 1 && mode > 1
                       ? std::array{base, base + static_cast<int32_t>(signExtend(second >> 1, 6))}
                       : std::array{first, second};
  }
  const auto pick = [&](size_t red, size_t green, size_t blue, size_t alpha) {
    return Endpoints{{{pairs[red][0], pairs[green][0], pairs[blue][0], pairs[alpha][0]},
                      {pairs[red][1], pairs[green][1], pairs[blue][1], pairs[alpha][1]}}};
  };
  switch (mode) {
    case 1:
      pairs[0][0] = values[0] >> 2 | (values[1] & 0xc0);
      pairs[0][1] = pairs[0][0] + (values[1] & 0x3f);
      [[fallthrough]];
    case 0:
    case 4:
    case 5:
      return pick(0, 0, 0, 1);
    case 6:
    case 10:
      return Endpoints{{{values[0] * values[3] >> 8, values[1] * values[3] >> 8,
                         values[2] * values[3] >> 8, pairs[2][0]},
                        {values[0], values[1], values[2], pairs[2][1]}}};
    case 8:
    case 9:
    case 12:
    case 13:
      return ordered(pick(0, 1, 2, 3));
    default:
      // A partition of high dynamic range has the error colour.
      return Endpoints{{{255, 0, 255, 255}, {255, 0, 255, 255}}};
  }
}

// Each partition has a sawtooth wave over the block, and owns the texels where its own is highest.
class Partitioning {
public:
  Partitioning(uint32_t seed, uint32_t count, bool isSmallBlock) : count_(count) {
    uint32_t hash = seed + (count - 1) * 1024;
    hash = (hash ^ hash >> 15) * 0xeede0891;
    hash = (hash ^ hash >> 5) * 0x10001;
    hash ^= hash >> 7;
    hash ^= hash >> 3;
    hash ^= hash << 6;
    hash ^= hash >> 17;
    const std::array<uint32_t, 2> shifts{count == 3 ? 6U : 5U, (seed & 2) != 0 ? 4U : 5U};
    for (uint32_t index = 0; index < count; ++index) {
      for (uint32_t axis = 0; axis < 2; ++axis) {
        const uint32_t root = hash >> (8 * index + 4 * axis) & 15;
        waves_[index].slopes[axis] = root * root >> shifts[axis ^ (seed & 1)]
                                                        << (isSmallBlock ? 1 : 0);
      }
      waves_[index].phase = hash >> (14 - 4 * index);
    }
  }

  uint32_t of(uint32_t x, uint32_t y) const {
    uint32_t owner = 0;
    for (uint32_t index = 1; index < count_; ++index) {
      owner = waves_[index].at(x, y) > waves_[owner].at(x, y) ? index : owner;
    }
    return owner;
  }

private:
  struct Wave {
    std::array<uint32_t, 2> slopes;
    uint32_t phase;

    uint32_t at(uint32_t x, uint32_t y) const {
      return (slopes[0] * x + slopes[1] * y + phase) % 64;
    }
  };

  uint32_t count_;
  std::array<Wave, kMaxPartitions> waves_{};
};

// What lies between a block's mode and its weights.
struct Colors {
  uint32_t partitionCount = 0;
  uint32_t secondPlaneChannel = 4;  // None
  std::array<Endpoints, kMaxPartitions> endpoints{};
};

// Modes that differ have their last bits just below `end`, which then moves down.
std::array<uint32_t, kMaxPartitions> endpointModes(const BlockBits& bits, uint32_t count,
                                                   uint32_t& end) {
  if (count == 1 || bits.at(23, 2) == 0) {
    const uint32_t mode = bits.at(count == 1 ? 13 : 25, 4);
    return {mode, mode, mode, mode};
  }
  end -= 3 * count - 4;
  const uint32_t field = bits.at(25, 4) | bits.at(end, 3 * count - 4) << 4;
  std::array<uint32_t, kMaxPartitions> modes{};
  for (uint32_t index = 0; index < count; ++index) {
    modes[index] =
        (bits.at(23, 2) - 1 + (field >> index & 1)) << 2 | (field >> (count + 2 * index) & 3);
  }
  return modes;
}

std::optional<Colors> colorsOf(const BlockBits& bits, const WeightGrid& grid) {
  Colors colors{.partitionCount = bits.at(11, 2) + 1};
  const uint32_t start = colors.partitionCount == 1 ? 17 : 29;
  uint32_t end = kBlockBits - grid.bitCount();
  const auto modes = endpointModes(bits, colors.partitionCount, end);
  if (grid.planeCount == 2) {
    end -= 2;
    colors.secondPlaneChannel = bits.at(end, 2);
  }
  const auto valueCountOf = [](uint32_t mode) { return mode / 4 * 2 + 2; };
  uint32_t valueCount = 0;
  for (uint32_t index = 0; index < colors.partitionCount; ++index) {
    valueCount += valueCountOf(modes[index]);
  }
  uint32_t range = kAstcRangeCount - 1;
  while (range >= kAstcFirstColorRange && start + astcSequenceBits(range, valueCount) > end) {
    --range;
  }
  if (range < kAstcFirstColorRange || valueCount > kMaxColorValues ||
      (grid.planeCount == 2 && colors.partitionCount == kMaxPartitions)) {
    return std::nullopt;
  }
  std::array<uint8_t, kMaxColorValues> storage{};
  std::span<uint8_t> values = std::span(storage).first(valueCount);
  readAstcColors(BlockBits(bits.all() >> start), range, values);
  for (uint32_t index = 0; index < colors.partitionCount; ++index) {
    colors.endpoints[index] = endpointsOf(modes[index], values.first(valueCountOf(modes[index])));
    values = values.subspan(valueCountOf(modes[index]));
  }
  return colors;
}

// The weights are stored from the block's last bit down.
BlockBits reversed(BlockBits bits) {
  BlockBits::Wide result = 0;
  for (uint32_t byte = 0; byte < kBlockBits / 8; ++byte) {
    uint32_t part = bits.take(8);
    part = (part & 0x55) << 1 | (part >> 1 & 0x55);
    part = (part & 0x33) << 2 | (part >> 2 & 0x33);
    result = result << 8 | (part & 15) << 4 | part >> 4;
  }
  return BlockBits(result);
}

class Weights {
public:
  Weights(const BlockBits& bits, const WeightGrid& grid, const Format& format)
      : grid_(grid),
        xStep_((1024 + format.blockWidth / 2) / (format.blockWidth - 1) * (grid.width - 1)),
        yStep_((1024 + format.blockHeight / 2) / (format.blockHeight - 1) * (grid.height - 1)) {
    readAstcWeights(reversed(bits), grid.range, std::span(weights_).first(grid.weightCount()));
  }

  // Bilinear, in sixteenths.
  int32_t at(uint32_t x, uint32_t y, uint32_t plane) const {
    const uint32_t gridX = (x * xStep_ + 32) >> 6;
    const uint32_t gridY = (y * yStep_ + 32) >> 6;
    const auto weight = [&](uint32_t right, uint32_t down) {
      return weights_[((gridY / 16 + down) * grid_.width + gridX / 16 + right) * grid_.planeCount +
                      plane];
    };
    const uint32_t right = gridX % 16;
    const uint32_t down = gridY % 16;
    const uint32_t both = (right * down + 8) >> 4;
    return static_cast<int32_t>(weight(0, 0) * (16 - right - down + both) +
                                weight(1, 0) * (right - both) + weight(0, 1) * (down - both) +
                                weight(1, 1) * both + 8) >>
           4;
  }

private:
  WeightGrid grid_;
  uint32_t xStep_;
  uint32_t yStep_;
  // With room for a row and a column past the grid, which count for nothing.
  std::array<uint8_t, kMaxWeights + 2 * 13> weights_{};
};

// One colour for the whole block.
DecodedTexel voidExtentColor(const BlockBits& bits) {
  const bool hasNoExtent = bits.at(12, 26) == lowBits(26) && bits.at(38, 26) == lowBits(26);
  const bool hasExtent = bits.at(12, 13) < bits.at(25, 13) && bits.at(38, 13) < bits.at(51, 13);
  if (bits.at(9, 3) != 0b110 || !(hasNoExtent || hasExtent)) {
    return kErrorColor;
  }
  return std::bit_cast<DecodedTexel>(static_cast<uint64_t>(bits.all() >> 64));
}

bool fits(const WeightGrid& grid, const Format& format) {
  return grid.width <= format.blockWidth && grid.height <= format.blockHeight &&
         grid.weightCount() <= kMaxWeights && grid.bitCount() >= 24 && grid.bitCount() <= 96;
}

// With 16 bits for each channel.
void decodeWide(const Format& format, const BlockBits& bits, DecodedBlock texels) {
  const bool isVoidExtent = bits.at(0, 9) == 0x1fc;
  const WeightGrid grid = gridOf(bits);
  const auto colors = !isVoidExtent && fits(grid, format) ? colorsOf(bits, grid) : std::nullopt;
  if (!colors) {
    std::fill(texels.begin(), texels.end(), isVoidExtent ? voidExtentColor(bits) : kErrorColor);
    return;
  }
  const auto widen = [&](int32_t endpoint) {
    const int32_t clamped = std::clamp(endpoint, 0, 255);
    return clamped << 8 | (format.numeric == Numeric::Srgb ? 0x80 : clamped);
  };
  const Weights weights(bits, grid, format);
  const Partitioning partitioning(bits.at(13, 10), colors->partitionCount, texels.size() < 31);
  auto texel = texels.begin();
  for (uint32_t y = 0; y < format.blockHeight; ++y) {
    for (uint32_t x = 0; x < format.blockWidth; ++x, ++texel) {
      const auto& [first, second] = colors->endpoints[partitioning.of(x, y)];
      const int32_t shared = weights.at(x, y, 0);
      for (uint32_t channel = 0; channel < 4; ++channel) {
        const int32_t weight = channel == colors->secondPlaneChannel ? weights.at(x, y, 1) : shared;
        (*texel)[channel] = interpolate64(widen(first[channel]), widen(second[channel]), weight);
      }
    }
  }
}

}  // namespace

void decodeAstc(const Format& format, const std::byte* block, DecodedBlock texels) {
  decodeWide(format, BlockBits(block, format.blockBytes), texels);
  if (format.numeric == Numeric::Srgb) {
    for (DecodedTexel& texel : texels) {
      for (uint16_t& channel : texel) {
        channel >>= 8;
      }
    }
  }
}

}  // namespace tuff::resource
