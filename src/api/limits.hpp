// The limits of Vulkan 1.0, and the values that later versions' limits share with them.
#pragma once

#include "api/vulkan.hpp"

namespace tuff::api {

// Descriptors are only memory. This many of each type fit in one set together, in either layout.
inline constexpr uint32_t kMaxDescriptorsOfEachType = uint32_t{1} << 20;
inline constexpr uint32_t kMaxStageResources = 8 * kMaxDescriptorsOfEachType;
inline constexpr uint32_t kMaxDynamicBuffers = 256;
inline constexpr uint32_t kMaxWorkgroupMemoryBytes = 65536;
inline constexpr VkDeviceSize kTexelBufferAlignmentBytes = 4;
inline constexpr VkSampleCountFlags kSampleCounts =
    VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT | VK_SAMPLE_COUNT_8_BIT;

// The limits of a feature that is not supported have the values that the specification gives them.
VkPhysicalDeviceLimits deviceLimits();

}  // namespace tuff::api
