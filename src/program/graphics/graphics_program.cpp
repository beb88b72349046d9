#include "program/graphics/graphics_program.hpp"

#include <list>
#include <mutex>

#include "base/error.hpp"
#include "program/graphics/graphics_variant.hpp"

namespace tuff::program {
namespace {

const spirv::EntryPoint* entryPointOf(const ShaderStage& stage) {
  return stage.shader ? &stage.shader->entryPoint() : nullptr;
}

// The stage whose outputs reach the rasteriser.
const spirv::EntryPoint& lastVertexStage(const GraphicsStages& stages) {
  for (const GraphicsStage stage :
       {kTessellationControlStage, kTessellationEvaluationStage, kGeometryStage}) {
    if (stages[stage].shader) {
      fail(VK_ERROR_FEATURE_NOT_PRESENT, "the device has no tessellation or geometry shaders");
    }
  }
  if (!stages[kVertexStage].shader) {
    fail(VK_ERROR_UNKNOWN, "the graphics pipeline has no vertex shader");
  }
  return stages[kVertexStage].shader->entryPoint();
}

}  // namespace

struct GraphicsProgram::Variants {
  Variants(ProgramContext& programContext, GraphicsStages graphicsStages)
      : context(programContext),
        stages(std::move(graphicsStages)),
        layout(lastVertexStage(stages), entryPointOf(stages[kFragmentStage])) {}

  template <class Program, class Key>
  const Program& findOrCompile(std::list<Program>& programs, GraphicsStage stage, const Key& key) {
    for (const Program& program : programs) {
      if (program.key() == key) {
        return program;
      }
    }
    return programs.emplace_back(context, stages[stage], layout, key);
  }

  const GraphicsVariant& combine(const VertexProgram& vertex, const FragmentProgram* fragment) {
    for (const GraphicsVariant& variant : combinations) {
      if (&variant.vertex == &vertex && variant.fragment == fragment) {
        return variant;
      }
    }
    combinations.push_back({layout, vertex, fragment, context.target().nativeWidth});
    return combinations.back();
  }

  ProgramContext& context;
  const GraphicsStages stages;
  const VertexLayout layout;
  std::mutex mutex;
  std::list<VertexProgram> vertexPrograms;
  std::list<FragmentProgram> fragmentPrograms;
  std::list<GraphicsVariant> combinations;
};

GraphicsProgram::GraphicsProgram(ProgramContext& context, GraphicsStages stages)
    : variants_(std::make_unique<Variants>(context, std::move(stages))) {}

GraphicsProgram::~GraphicsProgram() = default;

const GraphicsVariant& GraphicsProgram::variant(const GraphicsState& state,
                                                const AttachmentFormats& formats) const {
  Variants& known = *variants_;
  const std::scoped_lock lock(known.mutex);
  const VertexKey vertexKey(*entryPointOf(known.stages[kVertexStage]), state.vertexInput);
  const VertexProgram& vertex = known.findOrCompile(known.vertexPrograms, kVertexStage, vertexKey);
  if (state.rasterization.discard) {
    return known.combine(vertex, nullptr);
  }
  const FragmentKey key(entryPointOf(known.stages[kFragmentStage]), state, formats);
  return known.combine(vertex, &known.findOrCompile(known.fragmentPrograms, kFragmentStage, key));
}

}  // namespace tuff::program
