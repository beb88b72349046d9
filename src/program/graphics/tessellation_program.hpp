// The two tessellation shaders. The tessellator runs between them, on the host.
#pragma once

#include "program/graphics/primitive_stage.hpp"
#include "program/graphics/stage_outputs.hpp"
#include "program/graphics/tessellation_mode.hpp"

namespace tuff::program {

inline constexpr uint32_t kMaxPatchVertices = 32;

// What the control shader leaves for the evaluation shader.
struct PatchLayout {
  uint32_t vertexCount;
  uint32_t vertexBytes;
  uint32_t patchBytes;
};

struct PatchMemory {
  std::byte* vertices;
  std::byte* patches;
};

struct ControlArguments {
  PrimitiveArguments primitives;
  PatchMemory output;
  uint32_t patchCount;
  uint32_t inputVertexCount;
};

// Four lanes share a patch, so that what they load from it is not gathered lane by lane.
struct DomainQuad {
  std::array<float, kQuadLanes> u;
  std::array<float, kQuadLanes> v;
  uint32_t patch;
  uint32_t pointCount;  // The other lanes hold repeats
};

struct EvaluationArguments {
  PrimitiveArguments primitives;
  PatchMemory input;
  OutputMemory output;
  const DomainQuad* quads;
  uint32_t blockCount;
};

class TessellationProgram {
public:
  TessellationProgram(ProgramContext& context, const ShaderStage& control,
                      const ShaderStage& evaluation, const OutputFormat& output);

  const TessellationMode& mode() const { return mode_; }
  const PatchLayout& patchLayout() const { return patchLayout_; }
  const OutputFormat& output() const { return output_; }

  void control(const ControlArguments& arguments) const { control_.run(arguments.primitives); }
  void evaluate(const EvaluationArguments& arguments) const {
    evaluation_.run(arguments.primitives);
  }

private:
  TessellationMode mode_;
  PatchLayout patchLayout_;
  OutputFormat output_;
  PrimitiveCode control_;
  PrimitiveCode evaluation_;
};

}  // namespace tuff::program
