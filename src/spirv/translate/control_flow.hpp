// Walks a shader's functions, inlining calls and turning branches into the builder's scopes.
#pragma once

#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// `rules` are for the instructions that do not say.
void translateBody(Translation& translation, Id entryFunction, FloatRules rules);

}  // namespace tuff::spirv
