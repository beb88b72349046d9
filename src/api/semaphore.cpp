#include "api/semaphore.hpp"

#include "api/chain.hpp"
#include "api/device.hpp"
#include "api/entry_points.hpp"

namespace tuff::api {

VkResult vkCreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info,
                           const VkAllocationCallbacks* allocator, VkSemaphore* semaphore) {
  constexpr VkSemaphoreTypeCreateInfo kBinary{.semaphoreType = VK_SEMAPHORE_TYPE_BINARY};
  const auto* type = findInChain<VkSemaphoreTypeCreateInfo>(info->pNext);
  return create<Semaphore>(device, allocator, semaphore, type != nullptr ? *type : kBinary);
}

void vkDestroySemaphore(VkDevice device, VkSemaphore semaphore,
                        const VkAllocationCallbacks* allocator) {
  destroy<Semaphore>(device, allocator, semaphore);
}

VkResult vkGetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
  *value = Semaphore::from(semaphore)->value();
  return Device::from(device)->status();
}

VkResult vkSignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo* info) {
  Semaphore& semaphore = *Semaphore::from(info->semaphore);
  Device::from(device)->syncDomain().signal(semaphore.pointToSignal(info->value));
  return VK_SUCCESS;
}

VkResult vkWaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info,
                          uint64_t timeoutNanoseconds) {
  const uint32_t needed = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0 ? 1 : info->semaphoreCount;
  const auto ready = [&] {
    uint32_t reached = 0;
    for (uint32_t i = 0; i < info->semaphoreCount; ++i) {
      reached += Semaphore::from(info->pSemaphores[i])->value() >= info->pValues[i] ? 1 : 0;
    }
    return reached >= needed;
  };
  return Device::from(device)->wait(ready, timeoutNanoseconds);
}

}  // namespace tuff::api
