#include "jit/code_heap.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "base/bits.hpp"
#include "base/error.hpp"

namespace tuff::jit {

namespace {

constexpr size_t kMappingBytes = size_t{4} << 20;

// Free ranges hold their own list, in address order, so freeing needs no memory.
struct FreeRange {
  FreeRange* next;
  size_t sizeBytes;

  void absorbNext() {
    if (next != nullptr && addressOf(this) + sizeBytes == addressOf(next)) {
      sizeBytes += next->sizeBytes;
      next = next->next;
    }
  }
};

// Neither has a destructor: pipelines may be destroyed while the process exits.
constinit std::mutex heapMutex;
constinit FreeRange freeRanges{};

void insertRange(void* start, size_t sizeBytes) {
  FreeRange* previous = &freeRanges;
  while (previous->next != nullptr && addressOf(previous->next) < addressOf(start)) {
    previous = previous->next;
  }
  previous->next = new (start) FreeRange{previous->next, sizeBytes};
  previous->next->absorbNext();
  previous->absorbNext();
}

void grow(size_t leastBytes) {
  const size_t sizeBytes = alignUp(leastBytes, kMappingBytes);
  void* start = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE | PROT_EXEC,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) {
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot map executable memory: {}", std::strerror(errno));
  }
  insertRange(start, sizeBytes);
}

std::byte* takeFirstFit(size_t sizeBytes) {
  for (FreeRange** link = &freeRanges.next; *link != nullptr; link = &(*link)->next) {
    FreeRange* range = *link;
    if (range->sizeBytes >= sizeBytes) {
      range->sizeBytes -= sizeBytes;
      *link = range->sizeBytes == 0 ? range->next : range;
      return pointerAt(addressOf(range) + range->sizeBytes);
    }
  }
  return nullptr;
}

}  // namespace

std::span<std::byte> allocateCode(size_t sizeBytes) {
  sizeBytes = alignUp(sizeBytes, kCacheLineBytes);
  const std::lock_guard lock(heapMutex);
  std::byte* start = takeFirstFit(sizeBytes);
  if (start == nullptr) {
    grow(sizeBytes);
    start = takeFirstFit(sizeBytes);
  }
  return {start, sizeBytes};
}

void freeCode(std::span<std::byte> memory) noexcept {
  const std::lock_guard lock(heapMutex);
  insertRange(memory.data(), memory.size());
}

}  // namespace tuff::jit
