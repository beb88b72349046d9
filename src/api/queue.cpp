#include "api/queue.hpp"

#include "api/command_buffer.hpp"
#include "api/entry_points.hpp"
#include "api/fence.hpp"
#include "api/semaphore.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

queue::Batch makeBatch(const VkSubmitInfo2& info) {
  queue::Batch batch;
  for (const auto& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
    batch.waits.push_back(Semaphore::from(wait.semaphore)->pointToWaitFor(wait.value));
  }
  for (const auto& element : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
    batch.streams.push_back(&CommandBuffer::from(element.commandBuffer)->finishedStream());
  }
  for (const auto& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
    batch.signals.push_back(Semaphore::from(signal.semaphore)->pointToSignal(signal.value));
  }
  return batch;
}

}  // namespace

VkResult vkQueueSubmit2(VkQueue handle, uint32_t count, const VkSubmitInfo2* submits,
                        VkFence fence) {
  std::list<queue::Batch> batches;
  for (const VkSubmitInfo2& info : std::span(submits, count)) {
    batches.push_back(makeBatch(info));
  }
  if (fence != VK_NULL_HANDLE) {
    queue::Batch& last = batches.empty() ? batches.emplace_back() : batches.back();
    last.signals.push_back(Fence::from(fence)->signaled());
  }
  Queue& queue = *Queue::from(handle);
  queue.executor().submit(std::move(batches));
  return queue.device().status();
}

VkResult vkQueueWaitIdle(VkQueue handle) {
  Queue& queue = *Queue::from(handle);
  queue.executor().waitIdle();
  return queue.device().status();
}

VkResult vkQueueBindSparse(VkQueue, uint32_t, const VkBindSparseInfo*, VkFence) {
  fail(VK_ERROR_FEATURE_NOT_PRESENT, "no queue family has VK_QUEUE_SPARSE_BINDING_BIT");
}

}  // namespace tuff::api
