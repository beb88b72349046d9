// spirv-opt, for modules of another shape than glslang writes: phis, merged blocks, no calls.
#pragma once

#include <spirv-tools/optimizer.hpp>
#include <stdexcept>

#include "support/shader.hpp"

namespace tuff::test {

inline Spirv optimize(const Spirv& module) {
  spvtools::Optimizer optimizer(SPV_ENV_VULKAN_1_3);
  optimizer.RegisterPassesFromFlags(
      {"--eliminate-dead-branches", "--merge-return", "--inline-entry-points-exhaustive",
       "--eliminate-dead-functions", "--private-to-local", "--ssa-rewrite",
       "--eliminate-dead-code-aggressive", "--if-conversion", "--merge-blocks"});
  spvtools::OptimizerOptions options;
  options.set_run_validator(false);
  Spirv result;
  if (!optimizer.Run(module.data(), module.size(), &result, options)) {
    throw std::invalid_argument("spirv-opt refuses the module");
  }
  return result;
}

}  // namespace tuff::test
