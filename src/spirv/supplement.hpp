// SPIR-V's names, with those that are newer than the oldest headers we build against. The headers
// carry no version that tells them apart, so these are constants of our own.
#pragma once

#include <cstdint>
#include <spirv/unified1/spirv.hpp11>

namespace tuff::spirv {

// SPV_KHR_float_controls2
inline constexpr auto kCapabilityFloatControls2 = static_cast<spv::Capability>(6029);
inline constexpr auto kModeFpFastMathDefault = static_cast<spv::ExecutionMode>(6028);
inline constexpr uint32_t kFastMathAllowContract = 0x10000;

}  // namespace tuff::spirv
