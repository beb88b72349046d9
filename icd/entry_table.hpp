// The entry points by name, each with what an application must have enabled to get it.
#pragma once

#include <cstdint>
#include <string_view>

#include "api/vulkan.hpp"

namespace tuff::icd {

// The kind of handle that an entry point takes first.
enum class Level : uint8_t { Global, Instance, PhysicalDevice, Device };

struct EntryPoint {
  PFN_vkVoidFunction function;
  Level level;
  uint32_t coreVersion;        // Zero if it belongs to an extension
  std::string_view extension;  // Empty if it belongs to a core version
};

// Null for an unknown name.
const EntryPoint* findEntryPoint(std::string_view name);

}  // namespace tuff::icd
