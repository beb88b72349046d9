// Command pools. Each command buffer has its own arena, so a pool only keeps track of them.
#include <algorithm>
#include <unordered_set>
#include "api/command_buffer.hpp"
#include "api/device.hpp"
#include "api/entry_points.hpp"

namespace tuff::api {
namespace {

class CommandPool : public Object<CommandPool, VkCommandPool> {
public:
  explicit CommandPool(const HostAllocator& allocator) : allocator_(allocator) {}
  ~CommandPool() {
    for (CommandBuffer* buffer : buffers_) {
      allocator_.destroy(buffer);
    }
  }

  // Allocates all of them or none.
  void allocate(Device& device, VkCommandBufferLevel level, std::span<VkCommandBuffer> handles) {
    std::fill(handles.begin(), handles.end(), VK_NULL_HANDLE);
    try {
      for (VkCommandBuffer& handle : handles) {
        handle = allocator_.create<CommandBuffer>(device, level)->handle();
        buffers_.insert(CommandBuffer::from(handle));
      }
    } catch (...) {
      free(handles);
      std::fill(handles.begin(), handles.end(), VK_NULL_HANDLE);
      throw;
    }
  }

  void free(std::span<const VkCommandBuffer> handles) {
    for (VkCommandBuffer handle : handles) {
      buffers_.erase(CommandBuffer::from(handle));
      allocator_.destroy(CommandBuffer::from(handle));
    }
  }

  void reset(VkCommandPoolResetFlags flags) {
    const bool release = (flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT) != 0;
    for (CommandBuffer* buffer : buffers_) {
      buffer->reset(release ? VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT : 0);
    }
  }

private:
  HostAllocator allocator_;
  std::unordered_set<CommandBuffer*> buffers_;
};

}  // namespace

VkResult vkCreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo*,
                             const VkAllocationCallbacks* allocator, VkCommandPool* pool) {
  return create<CommandPool>(device, allocator, pool, HostAllocator(allocator, device));
}

void vkDestroyCommandPool(VkDevice device, VkCommandPool pool,
                          const VkAllocationCallbacks* allocator) {
  destroy<CommandPool>(device, allocator, pool);
}

VkResult vkResetCommandPool(VkDevice, VkCommandPool pool, VkCommandPoolResetFlags flags) {
  CommandPool::from(pool)->reset(flags);
  return VK_SUCCESS;
}

// A freed command buffer has already given its memory back.
void vkTrimCommandPool(VkDevice, VkCommandPool, VkCommandPoolTrimFlags) {}

VkResult vkAllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info,
                                  VkCommandBuffer* commandBuffers) {
  CommandPool::from(info->commandPool)
      ->allocate(*Device::from(device), info->level, {commandBuffers, info->commandBufferCount});
  return VK_SUCCESS;
}

void vkFreeCommandBuffers(VkDevice, VkCommandPool pool, uint32_t count,
                          const VkCommandBuffer* commandBuffers) {
  CommandPool::from(pool)->free({commandBuffers, count});
}

}  // namespace tuff::api
