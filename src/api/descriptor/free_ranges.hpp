// Hands out ranges of one stretch of bytes, and joins them again when they come back.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

namespace tuff::api {

// It takes the lowest range that fits and adds no padding. So nothing is lost to fragmentation
// while no range has come back, or while all have one size, which is what Vulkan asks of a pool.
class FreeRanges {
public:
  explicit FreeRanges(uint64_t capacityBytes) : capacityBytes_(capacityBytes) {}

  // Gives the offset.
  std::optional<uint64_t> take(uint64_t sizeBytes);
  void giveBack(uint64_t offsetBytes, uint64_t sizeBytes);
  void reset() { *this = FreeRanges(capacityBytes_); }

  uint64_t freeBytes() const { return capacityBytes_ - takenBytes_; }

private:
  uint64_t capacityBytes_;
  uint64_t takenBytes_ = 0;
  uint64_t topBytes_ = 0;               // All from here on is free
  std::map<uint64_t, uint64_t> holes_;  // Below the top: the size at each offset
};

}  // namespace tuff::api
