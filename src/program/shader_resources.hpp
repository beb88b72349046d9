// Gives a shader its buffers, images and push constants, by way of descriptors.
#pragma once

#include "ir/memory.hpp"
#include "program/shader_stage.hpp"
#include "spirv/environment.hpp"

namespace tuff::program {

class ShaderResources : public spirv::Resources {
public:
  // `bindings` points at a ShaderBindings, and `routines` is the address of the RoutineCache.
  ShaderResources(const ShaderStage& stage, const ir::Pointer& bindings, ir::Address routines);

  ir::Pointer buffer(const spirv::DescriptorRef& descriptor, spirv::BufferKind kind) override;
  ir::Pointer pushConstants() override;
  spirv::Components image(const spirv::ImageOperation& operation) override;
  bool checksEachComponent() const override { return stage_.checksEachComponent; }

private:
  const ShaderStage& stage_;
  ir::Pointer bindings_;
  ir::Address routines_;
};

}  // namespace tuff::program
