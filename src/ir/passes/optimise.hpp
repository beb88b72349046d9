// Runs the IR's passes until they find nothing more.
#pragma once

#include "ir/function.hpp"

namespace tuff::ir {

// The outcome depends on the function alone, never on the CPU or the width, so results have the
// same bits everywhere.
Function optimise(Function function);

}  // namespace tuff::ir
