// A queue, as the application knows it.
#pragma once

#include "api/device.hpp"
#include "api/object.hpp"
#include "queue/executor.hpp"

namespace tuff::api {

class Queue : public Object<Queue, VkQueue> {
public:
  Queue(Device& device, uint32_t familyIndex, uint32_t index)
      : device_(device),
        familyIndex_(familyIndex),
        index_(index),
        executor_(device.workers(), device.syncDomain()) {}

  Device& device() const { return device_; }
  bool is(uint32_t familyIndex, uint32_t index) const {
    return familyIndex_ == familyIndex && index_ == index;
  }
  queue::Executor& executor() { return executor_; }

private:
  Device& device_;
  uint32_t familyIndex_;
  uint32_t index_;
  queue::Executor executor_;
};

}  // namespace tuff::api
