// The standard sample locations.
#pragma once

#include <array>
#include <cstdint>

#include "base/error.hpp"

namespace tuff::program {

inline constexpr uint32_t kMaxSampleCount = 8;
inline constexpr uint32_t kSampleGridBits = 4;

// Coordinates count sixteenths of a pixel, from its top left corner.
struct SamplePattern {
  uint32_t count;
  std::array<uint8_t, kMaxSampleCount> x;
  std::array<uint8_t, kMaxSampleCount> y;

  constexpr uint32_t fullCoverage() const { return (1U << count) - 1; }
};

inline constexpr std::array kSamplePatterns = {
    SamplePattern{1, {8}, {8}},
    SamplePattern{4, {6, 14, 2, 10}, {2, 6, 10, 14}},
    SamplePattern{8, {9, 7, 13, 5, 3, 1, 11, 15}, {5, 11, 9, 3, 13, 7, 15, 1}},
};

inline const SamplePattern& samplePattern(uint32_t sampleCount) {
  for (const SamplePattern& pattern : kSamplePatterns) {
    if (pattern.count == sampleCount) {
      return pattern;
    }
  }
  fail(VK_ERROR_FEATURE_NOT_PRESENT, "cannot rasterise with {} samples", sampleCount);
}

}  // namespace tuff::program
