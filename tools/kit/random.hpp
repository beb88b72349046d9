// Seeded random numbers that are the same with every standard library.
#pragma once

#include <cstdint>

namespace tuff::kit {

class Random {
public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // The upper half of a 64-bit linear congruential generator with Knuth's constants.
  uint32_t next() {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return static_cast<uint32_t>(state_ >> 32);
  }

  uint32_t below(uint32_t limit) { return static_cast<uint32_t>((uint64_t{next()} * limit) >> 32); }

  float between(float low, float high) {
    return low + (high - low) * static_cast<float>(next() >> 8) * 0x1p-24F;
  }

private:
  uint64_t state_;
};

}  // namespace tuff::kit
