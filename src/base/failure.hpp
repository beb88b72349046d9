// Where an exception ends: as a result code, and one line on stderr.
#pragma once

#include <vulkan/vulkan_core.h>

namespace tuff {

// For a `catch (...)` block. The line starts with `place`.
VkResult reportCurrentException(const char* place) noexcept;

}  // namespace tuff
