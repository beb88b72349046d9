// A compiled function in executable memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tuff::jit {

class Code {
public:
  // The IR's four parameters, then `scratchBytes()` of cache-line-aligned memory.
  using Entry = uint64_t (*)(uint64_t, uint64_t, uint64_t, uint64_t, std::byte* scratch);

  // `image` comes from `compile`.
  explicit Code(std::span<const std::byte> image);
  Code(const Code&) = delete;
  Code& operator=(const Code&) = delete;
  ~Code();

  Entry entry() const { return entry_; }
  // Zero for a function with no barrier and only small arrays.
  size_t scratchBytes() const { return scratchBytes_; }

private:
  std::span<std::byte> memory_;
  Entry entry_ = nullptr;
  size_t scratchBytes_ = 0;
};

}  // namespace tuff::jit
