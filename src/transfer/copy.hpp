// Copies of bytes and of texel blocks, without conversion.
#pragma once

#include <cstddef>
#include <span>

#include "transfer/region.hpp"

namespace tuff::transfer {

// The source gives the size. The two formats have blocks of the same number of bytes.
void copy(const Surface& source, const Surface& destination);
void copy(WorkerPool& workers, const Surface& source, const Surface& destination);

void copy(WorkerPool& workers, std::span<const std::byte> source, std::byte* destination);

}  // namespace tuff::transfer
