// Random compute shaders that are free of races, each with what it must write.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace tuff::test {

struct RandomShader {
  explicit RandomShader(uint32_t seed);

  std::string glsl;
  bool usesSubgroups = false;
  std::array<uint32_t, 3> groups{};
  std::vector<uint32_t> pushConstants;
  std::vector<uint32_t> input;     // Binding 0
  std::vector<uint32_t> expected;  // Binding 1, which starts as zeros
};

}  // namespace tuff::test
