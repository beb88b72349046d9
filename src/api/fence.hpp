// A fence: a timeline with two values, which a queue signals for the host.
#pragma once

#include "api/object.hpp"
#include "queue/timeline.hpp"

namespace tuff::api {

class Fence : public Object<Fence, VkFence> {
public:
  explicit Fence(const VkFenceCreateInfo& info)
      : timeline_((info.flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0 ? queue::kSignaled : 0) {}

  queue::TimelinePoint signaled() { return {&timeline_, queue::kSignaled}; }
  void reset() { timeline_.reset(); }

private:
  queue::Timeline timeline_;
};

}  // namespace tuff::api
