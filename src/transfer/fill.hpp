// Writes one value all over a surface or a range of bytes.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <span>

#include "transfer/region.hpp"

namespace tuff::transfer {

// A texel, repeated up to a length that every texel size divides.
class FillPattern {
public:
  FillPattern() = default;
  explicit FillPattern(std::span<const std::byte> texel);
  // The format has one plane, and its aspect says which member of the value counts.
  FillPattern(const resource::Format& format, const VkClearValue& value);

  // The size is a multiple of the texel's.
  void write(std::byte* destination, size_t sizeBytes) const;

private:
  static constexpr size_t kSizeBytes = 48;

  void repeat(size_t texelBytes);

  std::array<std::byte, kSizeBytes> bytes_{};
};

// Every sample of every slice, on the calling thread.
void fill(const Surface& surface, const FillPattern& pattern);

void fill(WorkerPool& workers, const Surface& surface, const FillPattern& pattern);
void fill(WorkerPool& workers, std::span<std::byte> bytes, uint32_t word);

}  // namespace tuff::transfer
