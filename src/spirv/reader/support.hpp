// The capabilities and extensions that the translator implements. Any other rejects the shader.
#pragma once

#include <string_view>

#include "spirv/supplement.hpp"

namespace tuff::spirv {

void requireCapability(spv::Capability capability);
void requireExtension(std::string_view name);

}  // namespace tuff::spirv
