// What tells this driver, and this build of it, from others.
#pragma once

#include <array>
#include <cstdint>
#include "api/vulkan.hpp"

namespace tuff::api {

// Khronos has registered none of these for Tuff, and those of others are not ours to use.
inline constexpr uint32_t kVendorId = 0;
inline constexpr uint32_t kDeviceId = 0;

using Uuid = std::array<uint8_t, VK_UUID_SIZE>;

// From the linker's build ID, so it changes whenever the driver's code does.
const Uuid& buildUuid();

}  // namespace tuff::api
