// Reads a stage's inputs and writes its outputs.
#pragma once

#include "base/function_ref.hpp"
#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// The slots that a pointer to an input or an output may cover.
SlotRange reachOf(const Variable& variable, const Object& pointer);

// Reads what a pointer to an input points at. `read` gets each 32-bit slot from the stage.
Scalars readInputs(Translation& translation, const Object& pointer,
                   FunctionRef<ir::Value(const Input&)> read);
// Gets a slot at its declared place, or works out a built-in that the translator provides.
ir::Value loadInput(Translation& translation, const Input& input);
Scalar loadBuiltIn(Translation& translation, spv::BuiltIn builtIn, uint32_t component = 0);

// Does nothing for a variable that is not an output.
void noteWrittenOutputs(Translation& translation, const Variable& variable, SlotRange written);
// Hands the written outputs to the stage.
void storeOutputs(Translation& translation);

}  // namespace tuff::spirv
