// The shaders of a graphics pipeline, and the code compiled from them for each state.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "program/graphics/graphics_state.hpp"
#include "program/program_context.hpp"
#include "program/shader_stage.hpp"

namespace tuff::program {

// In the order of their VkShaderStageFlagBits.
enum GraphicsStage : uint8_t {
  kVertexStage,
  kTessellationControlStage,
  kTessellationEvaluationStage,
  kGeometryStage,
  kFragmentStage,
  kGraphicsStageCount,
};

// An absent stage has no shader.
using GraphicsStages = std::array<ShaderStage, kGraphicsStageCount>;

// The machine code that a draw runs.
struct GraphicsVariant;

class GraphicsProgram {
public:
  GraphicsProgram(ProgramContext& context, GraphicsStages stages);
  ~GraphicsProgram();

  // Compiles on first need, on any thread. States that differ only in what the code reads at run
  // time (viewports, strides, constants, masks, culling) share a variant. It lives as long as the
  // program.
  const GraphicsVariant& variant(const GraphicsState& state,
                                 const AttachmentFormats& formats) const;

private:
  struct Variants;

  std::unique_ptr<Variants> variants_;
};

}  // namespace tuff::program
