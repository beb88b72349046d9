#include "api/object.hpp"

#include <cstdlib>

#include "api/device.hpp"
#include "base/error.hpp"

namespace tuff::api {

HostAllocator::HostAllocator(const VkAllocationCallbacks* callbacks, const HostAllocator* parent) {
  if (callbacks != nullptr) {
    callbacks_ = *callbacks;
  } else if (parent != nullptr) {
    callbacks_ = parent->callbacks_;
  }
}

HostAllocator::HostAllocator(const VkAllocationCallbacks* callbacks, VkDevice parent)
    : HostAllocator(callbacks, &Device::from(parent)->allocator()) {}

void* HostAllocator::allocate(size_t sizeBytes, size_t alignment,
                              VkSystemAllocationScope scope) const {
  void* memory = callbacks_.pfnAllocation != nullptr
                     ? callbacks_.pfnAllocation(callbacks_.pUserData, sizeBytes, alignment, scope)
                     : std::aligned_alloc(alignment, sizeBytes);
  if (memory == nullptr) {
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot allocate {} bytes of host memory", sizeBytes);
  }
  return memory;
}

void HostAllocator::free(void* memory) const {
  if (callbacks_.pfnFree != nullptr) {
    callbacks_.pfnFree(callbacks_.pUserData, memory);
  } else {
    std::free(memory);
  }
}

}  // namespace tuff::api
