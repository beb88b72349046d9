// Cuts an edge into segments, as a tessellation level and a spacing say.
#pragma once

#include <cstdint>

#include "program/graphics/tessellation_mode.hpp"

namespace tuff::raster {

// Places in the domain are multiples of 2^-24, so that both x and 1 - x are exact as floats.
inline constexpr uint32_t kDomainOne = 1U << 24;

class Subdivision {
public:
  // One segment.
  Subdivision() = default;
  // Clamps the level, NaN included.
  Subdivision(float level, program::Spacing spacing);
  // With odd spacing its two short segments have no length. A patch with inner levels of one then
  // has no interior triangle whatever its outer levels are, as the invariance rules demand.
  static Subdivision justOverOne(program::Spacing spacing);

  bool operator==(const Subdivision&) const = default;

  uint32_t segmentCount() const { return segmentCount_; }
  // Where point 0 to `segmentCount()` lies. Places are the same from both ends.
  uint32_t place(uint32_t point) const;

private:
  uint32_t segmentCount_ = 1;
  double fullLength_ = kDomainOne;  // Of all segments but the two short ones
};

}  // namespace tuff::raster
