// ASTC's integer sequences, which pack values whose range is 1, 3 or 5 times a power of two.
#pragma once

#include "resource/compressed/block.hpp"

namespace tuff::resource {

// Ranges are numbered from the smallest: 2, 3, 4, 5, 6, 8, 10, 12, 16 and so on to 256 values.
inline constexpr uint32_t kAstcRangeCount = 21;
inline constexpr uint32_t kAstcFirstColorRange = 4;

uint32_t astcSequenceBits(uint32_t rangeIndex, uint32_t count);

// From the lowest bits on. Colours come out from 0 to 255, and weights from 0 to 64.
void readAstcColors(BlockBits bits, uint32_t range, std::span<uint8_t> colors);
void readAstcWeights(BlockBits bits, uint32_t range, std::span<uint8_t> weights);

}  // namespace tuff::resource
