// The one CPU device that an instance lists.
#pragma once

#include "api/object.hpp"
#include "base/settings.hpp"

namespace tuff::api {

class Instance;

class PhysicalDevice : public Object<PhysicalDevice, VkPhysicalDevice> {
public:
  PhysicalDevice(const Instance& instance, Settings settings)
      : instance_(instance), settings_(std::move(settings)) {}

  const Instance& instance() const { return instance_; }
  const Settings& settings() const { return settings_; }

private:
  const Instance& instance_;
  Settings settings_;
};

}  // namespace tuff::api
