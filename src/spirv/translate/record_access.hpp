// The inputs and outputs that are memory: those of whole primitives and patches.
#pragma once

#include "spirv/translate/translation.hpp"

namespace tuff::spirv {

// Makes the variable part of a record, if it is one of these, and says whether it is.
bool placeInRecord(Translation& translation, Variable& variable);

// The variable behind a pointer, if that is part of a record.
const Variable* recordVariableOf(Translation& translation, const Object& pointer);
// Whether the pointer's next index chooses a vertex. That index travels as its `kElement`.
bool isAtVertices(Translation& translation, const Object& pointer);

Scalars loadFromRecord(Translation& translation, const Variable& variable, const Object& pointer);
void storeInRecord(Translation& translation, const Variable& variable, const Object& pointer,
                   ScalarSpan scalars);

}  // namespace tuff::spirv
