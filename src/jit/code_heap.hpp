// Executable memory, shared by all compiled functions so that none costs a mapping of its own.
#pragma once

#include <cstddef>
#include <span>

namespace tuff::jit {

// Aligned to a cache line, and writable. Both may be called on any thread.
std::span<std::byte> allocateCode(size_t sizeBytes);
void freeCode(std::span<std::byte> memory) noexcept;

}  // namespace tuff::jit
