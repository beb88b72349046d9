#include "queue/timeline.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace tuff::queue {
namespace {

// Over a century, and short enough not to overflow the clock.
constexpr uint64_t kLongestTimeoutNanoseconds = uint64_t{1} << 62;

}  // namespace

struct SyncDomain::Sleepers {
  std::mutex mutex;
  std::condition_variable changed;
};

SyncDomain::SyncDomain() : sleepers_(std::make_unique<Sleepers>()) {}

SyncDomain::~SyncDomain() = default;

void SyncDomain::signal(TimelinePoint point) {
  point.timeline->value_.store(point.value);
  wakeSleepers();
}

void SyncDomain::markLost() {
  lost_.store(true);
  wakeSleepers();
}

void SyncDomain::wakeSleepers() {
  // Whoever saw the old state while holding the lock is asleep by the time that we get it.
  std::unique_lock lock(sleepers_->mutex);
  lock.unlock();
  sleepers_->changed.notify_all();
}

VkResult SyncDomain::wait(FunctionRef<bool()> ready, uint64_t timeoutNanoseconds) {
  const auto isOver = [&] { return isLost() || ready(); };
  bool over = isOver();
  if (!over && timeoutNanoseconds > 0) {
    std::unique_lock lock(sleepers_->mutex);
    const std::chrono::nanoseconds timeout(
        std::min(timeoutNanoseconds, kLongestTimeoutNanoseconds));
    over = sleepers_->changed.wait_for(lock, timeout, isOver);
  }
  if (isLost()) {
    return VK_ERROR_DEVICE_LOST;
  }
  return over ? VK_SUCCESS : VK_TIMEOUT;
}

VkResult SyncDomain::wait(TimelinePoint point) {
  return wait([point] { return point.reached(); });
}

}  // namespace tuff::queue
