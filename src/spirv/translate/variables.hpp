// Variables, and the way back to them from pointers and handles.
#pragma once

#include "base/function_ref.hpp"
#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// Each defines an OpVariable's pointer, and stores its initialiser.
void addLocalVariable(Translation& translation, const Instruction& instruction);
void addGlobalVariable(Translation& translation, const Instruction& instruction);

// For the storage classes whose pointers cannot be chosen at run time.
const Variable& variableOf(Translation& translation, const Object& pointer);

// Runs `access` on the variable with that number. Where the shader chooses the number at run time,
// it runs on each variable that `fits`, in the lanes that chose it; with none, it gives nothing.
Scalars withVariable(Translation& translation, Scalar number,
                     FunctionRef<bool(const Variable&)> fits,
                     FunctionRef<Scalars(const Variable&)> access);

DescriptorRef descriptorOf(const Translation& translation, const Variable& variable,
                           Scalar element);

}  // namespace tuff::spirv
