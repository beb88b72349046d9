// The memory in which one geometry worker leaves vertices and bins for the tiles.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bits.hpp"
#include "resource/page_mapping.hpp"

namespace tuff::raster {

// For working space that only grows.
template <class T>
T* withRoom(std::vector<T>& vector, size_t count) {
  vector.resize(std::max(vector.size(), count));
  return vector.data();
}

// One block, which may move when it grows. What lies in it is therefore named by offsets.
class BinMemory {
public:
  explicit BinMemory(uint32_t budgetBytes) : budgetBytes_(budgetBytes) {}

  // A vector can be read from anywhere in the result.
  uint32_t allocate(size_t sizeBytes) {
    const size_t end = usedBytes_ + alignUp(sizeBytes, kCacheLineBytes);
    if (end + kCacheLineBytes > pages_.sizeBytes()) [[unlikely]] {
      grow(end + kCacheLineBytes);
    }
    const uint32_t offsetBytes = usedBytes_;
    usedBytes_ = end;
    return offsetBytes;
  }

  template <class T = std::byte>
  T* at(uint32_t offsetBytes) const {
    return reinterpret_cast<T*>(pages_.data() + offsetBytes);
  }

  // The budget is kept between chunks, so it is exceeded by at most one.
  bool isFull() const { return usedBytes_ >= budgetBytes_; }
  // Whether that one chunk would be too much, with this still to come.
  bool wouldOverflow(size_t sizeBytes) const {
    return usedBytes_ + sizeBytes >= size_t{2} * budgetBytes_;
  }
  uint32_t usedBytes() const { return usedBytes_; }
  // Frees all that was allocated since `usedBytes` had this value.
  void rewind(uint32_t usedBytes) { usedBytes_ = usedBytes; }

private:
  void grow(size_t sizeBytes);

  resource::PageMapping pages_;
  uint32_t budgetBytes_;
  uint32_t usedBytes_ = 0;
};

}  // namespace tuff::raster
