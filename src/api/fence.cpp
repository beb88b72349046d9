#include "api/fence.hpp"

#include <algorithm>
#include "api/device.hpp"
#include "api/entry_points.hpp"

namespace tuff::api {

VkResult vkCreateFence(VkDevice device, const VkFenceCreateInfo* info,
                       const VkAllocationCallbacks* allocator, VkFence* fence) {
  return create<Fence>(device, allocator, fence, *info);
}

void vkDestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
  destroy<Fence>(device, allocator, fence);
}

VkResult vkResetFences(VkDevice, uint32_t count, const VkFence* fences) {
  for (VkFence fence : std::span(fences, count)) {
    Fence::from(fence)->reset();
  }
  return VK_SUCCESS;
}

VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 waitAll,
                         uint64_t timeoutNanoseconds) {
  const auto isSignaled = [](VkFence fence) { return Fence::from(fence)->signaled().reached(); };
  const auto ready = [&] {
    return waitAll != VK_FALSE ? std::all_of(fences, fences + count, isSignaled)
                               : std::any_of(fences, fences + count, isSignaled);
  };
  return Device::from(device)->wait(ready, timeoutNanoseconds);
}

VkResult vkGetFenceStatus(VkDevice device, VkFence fence) {
  const VkResult result = api::vkWaitForFences(device, 1, &fence, VK_TRUE, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

}  // namespace tuff::api
