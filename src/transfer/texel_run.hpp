// Converts runs of adjacent texels to and from four channels of 32 bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "resource/format.hpp"

namespace tuff::transfer {

// For an integer format the channels hold the bits of integers, and allow no arithmetic.
using Color = float __attribute__((vector_size(16)));

// These agree with `unpackTexel` and `packTexel`, and are much faster on 8-bit colour.
void unpackRun(const resource::Format& format, const std::byte* texels, std::span<Color> colors);
void packRun(const resource::Format& format, std::span<const Color> colors, std::byte* texels);

// Whether each byte of a texel is a channel, either unsigned normalised or sRGB.
bool hasNormalizedBytes(const resource::Format& format);

}  // namespace tuff::transfer
