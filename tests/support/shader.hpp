// SPIR-V for tests, from GLSL or from assembly written in the test itself.
#pragma once

#include <vulkan/vulkan.h>

#include <cstdint>
#include <string>
#include <vector>

namespace tuff::test {

using Spirv = std::vector<uint32_t>;

// Source with no #version line is GLSL 4.60. The result is SPIR-V 1.`spirvMinor`.
// Throws with the compiler's log.
Spirv compileGlsl(VkShaderStageFlagBits stage, const std::string& source, uint32_t spirvMinor = 6);

// Numeric ids keep their numbers. Nothing is validated, so the module may be bad on purpose.
Spirv assemble(const std::string& source, uint32_t spirvMinor = 6);

// GLSL text or finished SPIR-V, wherever a helper takes a shader.
class ShaderCode {
public:
  ShaderCode() = default;
  ShaderCode(const char* glsl) : glsl_(glsl) {}
  ShaderCode(std::string glsl) : glsl_(std::move(glsl)) {}
  ShaderCode(Spirv words) : words_(std::move(words)) {}

  Spirv compile(VkShaderStageFlagBits stage) const {
    return glsl_.empty() ? words_ : compileGlsl(stage, glsl_);
  }

private:
  std::string glsl_;
  Spirv words_;
};

}  // namespace tuff::test
