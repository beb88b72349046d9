// Where the scalars of a stage's input and output variables go.
#pragma once

#include <vector>

#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// Gives each scalar of an Input or Output variable its location and component, or its built-in.
std::vector<InterfaceScalar> describeInterface(const Translation& translation,
                                               const Variable& variable);

ir::Type scalarTypeOf(spv::BuiltIn builtIn);

}  // namespace tuff::spirv
