#include "spirv/environment.hpp"

#include "base/error.hpp"

namespace tuff::spirv {

void Stage::storeOutput(const IoSlot& /*slot*/, ir::Value /*value*/) {
  rejectShader("this stage has no outputs");
}

ir::Pointer Stage::workgroupMemory() {
  rejectShader("this stage has no workgroup memory");
}

ir::Pointer Stage::record(Record /*kind*/, ir::U32 /*vertex*/) {
  rejectShader("this stage has no such inputs or outputs");
}

ir::Value Stage::interpolateAtOffset(const Input& /*input*/, ir::F32 /*x*/, ir::F32 /*y*/) {
  rejectShader("this stage does not interpolate");
}

ir::Value Stage::interpolateAtSample(const Input& /*input*/, ir::U32 /*sample*/) {
  rejectShader("this stage has no samples");
}

void Stage::demote() {
  rejectShader("this stage cannot discard");
}

}  // namespace tuff::spirv
