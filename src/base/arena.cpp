#include "base/arena.hpp"

namespace tuff {

namespace {

constexpr size_t kSmallestChunkBytes = size_t{2} << 10;
constexpr size_t kLargestChunkBytes = size_t{256} << 10;

}  // namespace

// The chunk's objects follow this header.
struct alignas(kCacheLineBytes) Arena::Chunk {
  Chunk* next;
  size_t capacityBytes;
};

void* Arena::allocateInNewChunk(size_t sizeBytes) {
  Chunk** link = &spare_;
  while (*link != nullptr && (*link)->capacityBytes < sizeBytes) {
    link = &(*link)->next;
  }
  Chunk* chunk = *link;
  if (chunk != nullptr) {
    *link = chunk->next;
  } else {
    const size_t capacityBytes =
        std::max(sizeBytes, std::clamp(usedBytes_, kSmallestChunkBytes, kLargestChunkBytes));
    void* memory = operator new(sizeof(Chunk) + capacityBytes, std::align_val_t{alignof(Chunk)});
    chunk = new (memory) Chunk{nullptr, capacityBytes};
  }
  chunk->next = std::exchange(used_, chunk);
  usedBytes_ += chunk->capacityBytes;
  next_ = addressOf(chunk + 1) + sizeBytes;
  end_ = addressOf(chunk + 1) + chunk->capacityBytes;
  return chunk + 1;
}

void Arena::reset() {
  while (used_ != nullptr) {
    Chunk* chunk = std::exchange(used_, used_->next);
    chunk->next = std::exchange(spare_, chunk);
  }
  next_ = 0;
  end_ = 0;
  usedBytes_ = 0;
}

void Arena::release() {
  reset();
  while (spare_ != nullptr) {
    operator delete(std::exchange(spare_, spare_->next), std::align_val_t{alignof(Chunk)});
  }
}

}  // namespace tuff
