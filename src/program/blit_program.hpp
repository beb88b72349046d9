// The code that makes one row of a blit: it fetches, filters and converts texels.
#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>

#include "jit/compiler.hpp"
#include "resource/format.hpp"

namespace tuff::program {

// The texels of a compressed source come decoded.
struct BlitKey {
  resource::FormatId source;
  resource::FormatId destination;
  VkFilter filter;

  auto operator<=>(const BlitKey&) const = default;
};

// Each destination texel lies between a left and a right texel of the source rows. The nearest
// filter reads only the left one of the first row.
struct BlitRow {
  static constexpr uint32_t kMaxWidth = 512;
  static constexpr uint32_t kMaxSourceRows = 4;

  std::array<uint32_t, kMaxWidth> leftOffsetsBytes;
  std::array<uint32_t, kMaxWidth> rightOffsetsBytes;
  std::array<float, kMaxWidth> rightWeights;
  std::array<const std::byte*, kMaxSourceRows> sourceRows;  // Padded like images
  std::array<float, kMaxSourceRows> rowWeights;
  uint32_t sourceRowCount;
  uint32_t width;
  std::byte* destination;
};

class BlitProgram {
public:
  BlitProgram(const BlitKey& key, const jit::Target& target);

  void run(const BlitRow& row) const;

private:
  jit::Code code_;
};

// The blit programs of one device, each compiled on first need.
class BlitPrograms {
public:
  // `target` outlives this.
  explicit BlitPrograms(const jit::Target& target) : target_(target) {}

  const BlitProgram& find(const BlitKey& key);

private:
  const jit::Target& target_;
  std::mutex mutex_;
  std::map<BlitKey, BlitProgram> programs_;
};

}  // namespace tuff::program
