// Ownership of one Vulkan object that belongs to a device.
#pragma once

#include <vulkan/vulkan.h>

#include <cstdint>
#include <utility>

#include "kit/error.hpp"

namespace tuff::kit {

template <typename Handle>
class Owned {
public:
  using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);

  Owned() = default;
  Owned(VkDevice device, Handle handle, Destroy destroy)
      : device_(device), handle_(handle), destroy_(destroy) {}
  Owned(Owned&& other) noexcept { swap(other); }
  Owned& operator=(Owned&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Owned() {
    if (handle_ != VK_NULL_HANDLE) {
      destroy_(device_, handle_, nullptr);
    }
  }

  operator Handle() const { return handle_; }
  Handle get() const { return handle_; }

private:
  void swap(Owned& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(handle_, other.handle_);
    std::swap(destroy_, other.destroy_);
  }

  VkDevice device_ = VK_NULL_HANDLE;
  Handle handle_ = VK_NULL_HANDLE;
  Destroy destroy_ = nullptr;
};

// Calls any function shaped like vkCreateSampler, and owns the result.
template <typename Info, typename Handle>
Owned<Handle> create(VkDevice device,
                     VkResult (*make)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                     typename Owned<Handle>::Destroy destroy, const Info& info, const char* call) {
  Handle handle = VK_NULL_HANDLE;
  check(make(device, &info, nullptr, &handle), call);
  return {device, handle, destroy};
}

// A container's size as Vulkan counts it.
template <typename Container>
uint32_t countOf(const Container& container) {
  return static_cast<uint32_t>(container.size());
}

}  // namespace tuff::kit

// TUFF_CREATE(device, Sampler, info) gives an Owned<VkSampler>.
#define TUFF_CREATE(device, Type, info) \
  ::tuff::kit::create(device, vkCreate##Type, vkDestroy##Type, info, "vkCreate" #Type)
