#include "kit/commands.hpp"

namespace tuff::kit {

void fullBarrier(VkCommandBuffer commands) {
  const VkMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT |
                                                 VK_ACCESS_MEMORY_WRITE_BIT |
                                                 VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                       &barrier, 0, nullptr, 0, nullptr);
}

CommandBuffer::CommandBuffer(const Context& context) : context_(&context) {
  const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                     .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                     .queueFamilyIndex = context.queueFamily()};
  pool_ = TUFF_CREATE(context.device(), CommandPool, pool);
  const VkFenceCreateInfo fence{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  fence_ = TUFF_CREATE(context.device(), Fence, fence);
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool_,
                                         .commandBufferCount = 1};
  check(vkAllocateCommandBuffers(context.device(), &info, &commands_), "vkAllocateCommandBuffers");
  restart();
}

void CommandBuffer::restart() {
  if (recording_) {
    check(vkResetCommandBuffer(commands_, 0), "vkResetCommandBuffer");
  }
  const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  check(vkBeginCommandBuffer(commands_, &begin), "vkBeginCommandBuffer");
  recording_ = true;
}

void CommandBuffer::run() {
  if (recording_) {
    fullBarrier(commands_);
    recording_ = false;
    check(vkEndCommandBuffer(commands_), "vkEndCommandBuffer");
  }
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .commandBufferCount = 1,
                          .pCommandBuffers = &commands_};
  VkFence fence = fence_;
  check(vkQueueSubmit(context_->queue(), 1, &info, fence), "vkQueueSubmit");
  check(vkWaitForFences(context_->device(), 1, &fence, VK_TRUE, UINT64_MAX), "vkWaitForFences");
  check(vkResetFences(context_->device(), 1, &fence), "vkResetFences");
}

}  // namespace tuff::kit
