// Writes what was compiled into the folder that TUFF_DUMP names.
#pragma once

#include <cstddef>
#include <span>

#include "ir/function.hpp"

namespace tuff::jit {

void dumpIfAsked(const ir::Function& function, std::span<const std::byte> object);

}  // namespace tuff::jit
