// A bump allocator for objects that die together and need no destructor.
#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

#include "base/bits.hpp"

namespace tuff {

class Arena {
public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { release(); }

  // The alignment is a power of two, and at most a cache line.
  void* allocate(size_t sizeBytes, size_t alignment) {
    const uint64_t start = (next_ + alignment - 1) & ~uint64_t{alignment - 1};
    if (start + sizeBytes > end_) [[unlikely]] {
      return allocateInNewChunk(sizeBytes);
    }
    next_ = start + sizeBytes;
    return pointerAt(start);
  }

  template <class T, class... Args>
  T* create(Args&&... args) {
    static_assert(std::is_trivially_destructible_v<T>);
    return new (allocate(sizeof(T), alignof(T))) T{std::forward<Args>(args)...};
  }

  // The elements are left uninitialised.
  template <class T>
  std::span<T> allocateArray(size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    return {static_cast<T*>(allocate(count * sizeof(T), alignof(T))), count};
  }

  template <class T, size_t Extent>
  std::span<std::remove_const_t<T>> copy(std::span<T, Extent> source) {
    const auto result = allocateArray<std::remove_const_t<T>>(source.size());
    std::copy(source.begin(), source.end(), result.begin());
    return result;
  }

  // Forgets every object, and keeps the memory for the next ones.
  void reset();
  // Forgets every object, and gives the memory back.
  void release();

  // The size of the chunks that hold objects.
  size_t usedBytes() const { return usedBytes_; }

private:
  struct Chunk;

  void* allocateInNewChunk(size_t sizeBytes);

  Chunk* used_ = nullptr;
  Chunk* spare_ = nullptr;
  uint64_t next_ = 0;
  uint64_t end_ = 0;
  size_t usedBytes_ = 0;
};

}  // namespace tuff
