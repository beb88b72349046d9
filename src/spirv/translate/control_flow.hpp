// Walks a shader's functions, inlining calls and turning branches into the builder's scopes.
#pragma once

#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// `fusion` is for the instructions that do not say.
void translateBody(Translation& translation, Id entryFunction, ir::Fusion fusion);

}  // namespace tuff::spirv
