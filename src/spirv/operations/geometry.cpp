// What only geometry shaders have: emitting vertices and ending strips.
#include "spirv/operations/families.hpp"
#include "spirv/translate/interface.hpp"

namespace tuff::spirv {

bool translateGeometryOperation(Translation& t, const Instruction& instruction) {
  if (instruction.opcode != Op::OpEmitVertex && instruction.opcode != Op::OpEndPrimitive) {
    return false;
  }
  if (t.entryPoint().model != spv::ExecutionModel::Geometry) {
    rejectShader("only a geometry shader can use this");
  }
  if (instruction.opcode == Op::OpEmitVertex) {
    t.spend(t.entryPoint().outputs.size());
    storeOutputs(t);
    t.stage().emitVertex();
  } else {
    t.stage().endPrimitive();
  }
  return true;
}

}  // namespace tuff::spirv
