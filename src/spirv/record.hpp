// How vertices and patches lie in memory between the stages before the rasteriser.
//
// A value's place follows from its location or its built-in alone, so the shaders on both sides
// agree without being linked. Every scalar takes a word, or two if it has 64 bits.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "spirv/shader.hpp"

namespace tuff::spirv {

inline constexpr uint32_t kLocationBytes = 4 * sizeof(uint32_t);

// The locations follow these.
struct alignas(kLocationBytes) VertexRecordHead {
  std::array<float, 4> position;
  std::array<float, kMaxClipDistances> clipDistances;
  std::array<float, kMaxClipDistances> cullDistances;
  float pointSize;
};

struct TessellationLevels {
  std::array<float, 4> outer;
  std::array<float, 2> inner;
};

struct alignas(kLocationBytes) PatchRecordHead {
  TessellationLevels levels;
};

// Nothing for a built-in that such a record does not carry.
std::optional<uint32_t> offsetInRecord(Record record, const IoSlot& slot);

}  // namespace tuff::spirv
