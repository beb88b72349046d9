// The little that a client must know about formats, kept apart from the driver's own table.
#pragma once

#include <vulkan/vulkan.h>

#include <cstddef>

namespace tuff::kit {

VkImageAspectFlags aspectsOf(VkFormat format);

// What one texel of one aspect takes in a buffer copy. Uncompressed core formats only.
size_t texelSizeBytes(VkFormat format, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT);

}  // namespace tuff::kit
