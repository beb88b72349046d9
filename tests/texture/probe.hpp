// Evaluates a GLSL expression on images, once for each of a list of arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "kit/random.hpp"
#include "support/fixture.hpp"

namespace tuff::test {

// The shader knows them as `p` and `q`.
struct Arguments {
  Float4 p{};
  Float4 q{};
};

// `declarations` start at binding 2. `statement` sets the vec4 `result`; `i` counts the arguments.
inline std::vector<Float4> probe(const kit::Context& context, const std::string& declarations,
                                 const std::string& statement,
                                 const std::vector<Arguments>& arguments,
                                 const std::vector<kit::ResourceArray>& resources) {
  const ComputeJob job{
      .shader = R"(
        #extension GL_EXT_nonuniform_qualifier : require
        layout(local_size_x = 16) in;
        layout(binding = 0) buffer Arguments { vec4 arguments[]; };
        layout(binding = 1) buffer Results { vec4 results[]; };
        )" + declarations +
                R"(
        void main() {
          int i = int(gl_GlobalInvocationID.x);
          if (i >= results.length()) return;
          vec4 p = arguments[2 * i], q = arguments[2 * i + 1], result = vec4(0);
          )" + statement +
                R"(;
          results[i] = result;
        })",
      .buffers = {arguments, std::vector<Float4>(arguments.size())},
      .groups = {static_cast<uint32_t>(arguments.size() + 15) / 16, 1, 1},
      .resources = resources,
  };
  return runCompute(context, job)[1].as<Float4>();
}

inline std::vector<uint8_t> randomBytes(kit::Random& random, size_t count) {
  std::vector<uint8_t> bytes(count);
  for (uint8_t& byte : bytes) {
    byte = random.below(256);
  }
  return bytes;
}

// NaN is near NaN, and above 1 the tolerance is relative.
inline testing::AssertionResult areNear(const std::vector<Float4>& actual,
                                        const std::vector<Float4>& expected, float tolerance) {
  for (size_t index = 0; index < expected.size(); ++index) {
    for (size_t component = 0; component < 4; ++component) {
      const float a = actual.at(index)[component];
      const float b = expected[index][component];
      const bool isNear = std::abs(a - b) <= tolerance * std::clamp(std::abs(b), 1.0F, 1e38F);
      if (a != b && !isNear && !(std::isnan(a) && std::isnan(b))) {
        return testing::AssertionFailure()
               << "result " << index << "." << component << " is " << a << " and not " << b;
      }
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace tuff::test
