// A semaphore. A binary one is a timeline whose values the driver chooses.
#pragma once

#include "api/object.hpp"
#include "queue/timeline.hpp"

namespace tuff::api {

class Semaphore : public Object<Semaphore, VkSemaphore> {
public:
  explicit Semaphore(const VkSemaphoreTypeCreateInfo& info)
      : timeline_(info.initialValue), isBinary_(info.semaphoreType == VK_SEMAPHORE_TYPE_BINARY) {}

  uint64_t value() const { return timeline_.value(); }

  // A binary semaphore ignores `value`. Its signal is submitted before its wait, so it counts its
  // signals, and waits for the last.
  queue::TimelinePoint pointToSignal(uint64_t value) {
    return {&timeline_, isBinary_ ? ++submittedSignals_ : value};
  }
  queue::TimelinePoint pointToWaitFor(uint64_t value) {
    return {&timeline_, isBinary_ ? submittedSignals_.load() : value};
  }

private:
  queue::Timeline timeline_;
  bool isBinary_;
  std::atomic<uint64_t> submittedSignals_ = 0;
};

}  // namespace tuff::api
