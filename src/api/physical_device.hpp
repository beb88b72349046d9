// The one CPU device that an instance lists.
#pragma once

#include "api/object.hpp"
#include "base/settings.hpp"
#include "jit/compiler.hpp"

namespace tuff::api {

inline constexpr uint32_t kApiVersion = VK_API_VERSION_1_4;

class Instance;

class PhysicalDevice : public Object<PhysicalDevice, VkPhysicalDevice> {
public:
  // Reads the settings, and reports those that make no sense.
  explicit PhysicalDevice(const Instance& instance);

  const Instance& instance() const { return instance_; }
  const Settings& settings() const { return settings_; }
  const jit::Target& target() const { return target_; }
  uint64_t heapBytes() const { return heapBytes_; }

private:
  const Instance& instance_;
  Settings settings_;
  jit::Target target_;
  uint64_t heapBytes_;
};

// Zero for a family that does not exist.
uint32_t queueCountOfFamily(uint32_t familyIndex);

}  // namespace tuff::api
