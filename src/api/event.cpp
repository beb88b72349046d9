// Events and pipeline barriers. A queue finishes each command before it starts the next, so only
// the draws within a render pass need a barrier.
#include "api/command_buffer.hpp"
#include "api/device.hpp"
#include "api/entry_points.hpp"
#include "queue/query.hpp"
#include "queue/timeline.hpp"

namespace tuff::api {
namespace {

class Event : public Object<Event, VkEvent> {
public:
  queue::TimelinePoint signaled() { return {&timeline_, queue::kSignaled}; }
  void reset() { timeline_.reset(); }

private:
  queue::Timeline timeline_;
};

struct SetEvent {
  Event* event;

  void execute(queue::ExecutionContext& context) const {
    queue::settleQueries(context);
    context.syncDomain.signal(event->signaled());
  }
  static uint64_t cost() { return 0; }
};

struct ResetEvent {
  Event* event;

  void execute(queue::ExecutionContext&) const { event->reset(); }
  static uint64_t cost() { return 0; }
};

// It has no cost, because the submitting thread may be the one that will set the event.
struct WaitForEvent {
  Event* event;

  void execute(queue::ExecutionContext& context) const {
    queue::settleQueries(context);
    context.syncDomain.wait(event->signaled());
  }
};

struct BarrierInPass {
  raster::BarrierScope scope;

  void execute(queue::ExecutionContext& context) const { context.renderer.barrier(scope); }
};

}  // namespace

VkResult vkCreateEvent(VkDevice device, const VkEventCreateInfo*,
                       const VkAllocationCallbacks* allocator, VkEvent* event) {
  return create<Event>(device, allocator, event);
}

void vkDestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* allocator) {
  destroy<Event>(device, allocator, event);
}

VkResult vkGetEventStatus(VkDevice device, VkEvent event) {
  if (const VkResult status = Device::from(device)->status(); status != VK_SUCCESS) {
    return status;
  }
  return Event::from(event)->signaled().reached() ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult vkSetEvent(VkDevice device, VkEvent event) {
  Device::from(device)->syncDomain().signal(Event::from(event)->signaled());
  return VK_SUCCESS;
}

VkResult vkResetEvent(VkDevice, VkEvent event) {
  Event::from(event)->reset();
  return VK_SUCCESS;
}

void vkCmdSetEvent2(VkCommandBuffer commandBuffer, VkEvent event, const VkDependencyInfo*) {
  CommandBuffer::from(commandBuffer)->record(SetEvent{Event::from(event)});
}

void vkCmdResetEvent2(VkCommandBuffer commandBuffer, VkEvent event, VkPipelineStageFlags2) {
  CommandBuffer::from(commandBuffer)->record(ResetEvent{Event::from(event)});
}

void vkCmdWaitEvents2(VkCommandBuffer commandBuffer, uint32_t count, const VkEvent* events,
                      const VkDependencyInfo*) {
  for (VkEvent event : std::span(events, count)) {
    CommandBuffer::from(commandBuffer)->record(WaitForEvent{Event::from(event)});
  }
}

void vkCmdPipelineBarrier2(VkCommandBuffer handle, const VkDependencyInfo* dependency) {
  CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
  if (commandBuffer.graphics().isRendering()) {
    const bool byRegion = (dependency->dependencyFlags & VK_DEPENDENCY_BY_REGION_BIT) != 0;
    commandBuffer.record(
        BarrierInPass{byRegion ? raster::BarrierScope::ByRegion : raster::BarrierScope::Global});
  }
}

}  // namespace tuff::api
