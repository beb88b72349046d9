#include "transfer/blit.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>

#include "base/bits.hpp"
#include "transfer/texel_run.hpp"

namespace tuff::transfer {
namespace {

using resource::Format;

// The destination is made in strips this wide, so that the working set stays in the first cache.
constexpr uint32_t kStripTexels = 128;

// The two source texels, along one axis, that a destination texel lies between.
struct Taps {
  std::array<uint32_t, 2> index;
  float fraction;  // The weight of the second

  uint32_t count() const { return fraction == 0 ? 1 : 2; }
  float weight(uint32_t tap) const { return tap == 0 ? 1 - fraction : fraction; }
};

// Maps one coordinate from the destination to the source.
class Axis {
public:
  Axis(const Blit& blit, int32_t VkOffset3D::* coordinate, uint32_t sourceSize)
      : lastIndex_(sourceSize - 1), filter_(blit.filter) {
    int32_t sourceFrom = blit.sourceCorners[0].*coordinate;
    int32_t sourceTo = blit.sourceCorners[1].*coordinate;
    const int32_t from = blit.destinationCorners[0].*coordinate;
    const int32_t to = blit.destinationCorners[1].*coordinate;
    if (from > to) {
      std::swap(sourceFrom, sourceTo);
    }
    first_ = std::min(from, to);
    size_ = std::abs(to - from);
    origin_ = sourceFrom;
    span_ = sourceTo - sourceFrom;
  }

  int32_t first() const { return first_; }
  uint32_t size() const { return size_; }

  // `step` counts from the destination's first texel.
  Taps taps(uint32_t step) const {
    const double centre = origin_ + (step + 0.5) * span_ / size_;
    if (filter_ == VK_FILTER_NEAREST) {
      return {{clampToEdge(centre), 0}, 0};
    }
    const double below = std::floor(centre - 0.5);
    const std::array index{clampToEdge(below), clampToEdge(below + 1)};
    return {index, index[0] == index[1] ? 0 : static_cast<float>(centre - 0.5 - below)};
  }

private:
  uint32_t clampToEdge(double position) const {
    return static_cast<uint32_t>(std::clamp(position, 0.0, lastIndex_));
  }

  double lastIndex_;
  VkFilter filter_;
  int32_t first_;
  uint32_t size_;
  double origin_;
  double span_;
};

// Integers are clamped to the range of the destination's channels.
void clampIntegers(const Format& format, std::span<Color> colors) {
  for (Color& color : colors) {
    auto value = std::bit_cast<VkClearColorValue>(color);
    for (uint32_t channel = 0; channel < format.channels.size(); ++channel) {
      const auto greatest = static_cast<uint32_t>(lowBits(format.channels[channel].bits));
      if (format.numeric == resource::Numeric::Uint) {
        value.uint32[channel] = std::min(value.uint32[channel], greatest);
      } else {
        const auto greatestSigned = static_cast<int32_t>(greatest / 2);
        value.int32[channel] = std::clamp(value.int32[channel], ~greatestSigned, greatestSigned);
      }
    }
    color = std::bit_cast<Color>(value);
  }
}

// Some adjacent columns of the destination.
class Strip {
public:
  Strip(const Blit& blit, const Axis& x, uint32_t firstStep)
      : blit_(blit), width_(std::min(kStripTexels, x.size() - firstStep)) {
    for (uint32_t column = 0; column < width_; ++column) {
      columns_[column] = x.taps(firstStep + column);
      tapCount_ = std::max(tapCount_, columns_[column].count());
    }
  }

  void writeRow(const Taps& y, const Taps& z, std::byte* destination) {
    const bool filters = tapCount_ * y.count() * z.count() > 1;
    const Format& format = *blit_.destination.format;
    if (!filters && blit_.source.format == &format) {
      gather(0, y.index[0], z.index[0], destination);
      return;
    }
    const std::span result = std::span(result_).first(width_);
    if (filters) {
      filter(y, z);
    } else {
      fetch(0, y.index[0], z.index[0], result);
    }
    if (format.isInteger()) {
      clampIntegers(format, result);
    }
    packRun(format, result, destination);
  }

private:
  void gather(uint32_t tap, uint32_t y, uint32_t z, std::byte* texels) const {
    const std::byte* row = blit_.source.texel(0, y, z);
    const auto copyTexels = [&](auto sizeBytes) {
      for (size_t column = 0; column < width_; ++column) {
        std::memcpy(texels + column * sizeBytes,
                    row + size_t{columns_[column].index[tap]} * sizeBytes, sizeBytes);
      }
    };
    if (blit_.source.format->blockBytes == sizeof(uint32_t)) {
      copyTexels(std::integral_constant<size_t, sizeof(uint32_t)>());
    } else {
      copyTexels(size_t{blit_.source.format->blockBytes});
    }
  }

  void fetch(uint32_t tap, uint32_t y, uint32_t z, std::span<Color> colors) const {
    std::array<std::byte, kStripTexels * resource::kMaxTexelBytes> texels;
    gather(tap, y, z, texels.data());
    unpackRun(*blit_.source.format, texels.data(), colors);
  }

  void filter(const Taps& y, const Taps& z) {
    std::fill_n(result_.begin(), width_, Color{});
    for (uint32_t slice = 0; slice < z.count(); ++slice) {
      for (uint32_t row = 0; row < y.count(); ++row) {
        addRow(y.index[row], z.index[slice], y.weight(row) * z.weight(slice));
      }
    }
  }

  void addRow(uint32_t y, uint32_t z, float weight) {
    std::array<Color, kStripTexels> colors;
    for (uint32_t tap = 0; tap < tapCount_; ++tap) {
      fetch(tap, y, z, std::span(colors).first(width_));
      for (uint32_t column = 0; column < width_; ++column) {
        // A weight of zero would turn an infinite neighbour into NaN.
        if (tap < columns_[column].count()) {
          result_[column] += colors[column] * (weight * columns_[column].weight(tap));
        }
      }
    }
  }

  const Blit& blit_;
  uint32_t width_;
  uint32_t tapCount_ = 1;
  std::array<Taps, kStripTexels> columns_;
  std::array<Color, kStripTexels> result_;
};

}  // namespace

void blit(WorkerPool& workers, const Blit& blit) {
  const Axis x(blit, &VkOffset3D::x, blit.source.width);
  const Axis y(blit, &VkOffset3D::y, blit.source.height);
  const Axis z(blit, &VkOffset3D::z, blit.source.sliceCount);
  const Surface target = crop(blit.destination.slices(z.first(), z.size()),
                              {{x.first(), y.first()}, {x.size(), y.size()}});
  forEachBand(workers, target, [&](Band band) {
    const Taps slices = z.taps(band.slice);
    for (uint32_t column = 0; column < target.width; column += kStripTexels) {
      Strip strip(blit, x, column);
      for (uint32_t row = band.firstRow; row < band.firstRow + band.rowCount; ++row) {
        strip.writeRow(y.taps(row), slices, target.texel(column, row, band.slice));
      }
    }
  });
}

}  // namespace tuff::transfer
