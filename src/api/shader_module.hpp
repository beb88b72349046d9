// A shader module: SPIR-V, kept until a pipeline picks an entry point from it.
#pragma once

#include <span>
#include <vector>
#include "api/object.hpp"

namespace tuff::api {

class ShaderModule : public Object<ShaderModule, VkShaderModule> {
public:
  explicit ShaderModule(const VkShaderModuleCreateInfo& info);

  std::span<const uint32_t> words() const { return words_; }

private:
  std::vector<uint32_t> words_;
};

// The module of a stage, or the code that is chained in its place.
std::span<const uint32_t> shaderCodeOf(const VkPipelineShaderStageCreateInfo& info);

}  // namespace tuff::api
