// The one primitive under fences, semaphores, events and query availability: a counter to wait on.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstdint>
#include <memory>

#include "base/function_ref.hpp"

namespace tuff::queue {

class Timeline {
public:
  explicit Timeline(uint64_t value = 0) : value_(value) {}

  uint64_t value() const { return value_.load(); }
  // Nobody waits for zero, so nobody is woken.
  void reset() { value_.store(0); }

private:
  friend class SyncDomain;

  std::atomic<uint64_t> value_;
};

// The value of a timeline that only has two: a fence, an event or a query.
inline constexpr uint64_t kSignaled = 1;

struct TimelinePoint {
  Timeline* timeline;
  uint64_t value;

  bool reached() const { return timeline->value() >= value; }
};

inline constexpr uint64_t kForever = UINT64_MAX;

// Where the threads of one device sleep. A timeline has no lock of its own, so one wait can cover
// many, and it may be destroyed as soon as its new value is seen.
class SyncDomain {
public:
  SyncDomain();
  ~SyncDomain();

  void signal(TimelinePoint point);
  // VK_SUCCESS once `ready` holds, VK_TIMEOUT or VK_ERROR_DEVICE_LOST. `ready` reads timelines.
  VkResult wait(FunctionRef<bool()> ready, uint64_t timeoutNanoseconds = kForever);
  VkResult wait(TimelinePoint point);

  // Ends every wait, now and later.
  void markLost();
  bool isLost() const { return lost_.load(); }

private:
  struct Sleepers;

  void wakeSleepers();

  std::unique_ptr<Sleepers> sleepers_;
  std::atomic<bool> lost_ = false;
};

}  // namespace tuff::queue
