// Draws of vertices that are given in pixels and carry one value, and a host's account of coverage.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "kit/random.hpp"
#include "support/fixture.hpp"

namespace tuff::test {

// Powers of two, so that pixel coordinates survive the trip through clip space. There are several
// tiles each way.
constexpr uint32_t kWidth = 256;
constexpr uint32_t kHeight = 128;

struct Vertex {
  Float4 position;
  Float4 value;
};

inline Vertex vertexAt(float x, float y, Float4 value = {1, 0, 0, 0}, float z = 0, float w = 1) {
  return {{(x * 2 / kWidth - 1) * w, (y * 2 / kHeight - 1) * w, z * w, w}, value};
}

inline std::string vertexShader(const std::string& body = "", const std::string& qualifier = "") {
  return "#version 460\n"
         "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given;\n"
         "layout(location = 0) " +
         qualifier +
         " out vec4 value;\n"
         "void main() { gl_Position = position; gl_PointSize = 1; value = given; " +
         body + " }";
}

inline std::string fragmentShader(const std::string& body, const std::string& qualifier = "flat",
                                  const std::string& declarations = "") {
  return "#version 460\n" + declarations + "\nlayout(location = 0) " + qualifier +
         " in vec4 value; layout(location = 0) out vec4 color;\n"
         "void main() { color = value; " +
         body + " }";
}

// Writes the provoking vertex's value, as four floats.
inline DrawJob jobOf(const std::vector<Vertex>& vertices) {
  DrawJob job{.vertex = vertexShader(),
              .fragment = fragmentShader(""),
              .width = kWidth,
              .height = kHeight,
              .format = VK_FORMAT_R32G32B32A32_SFLOAT,
              .vertexBuffers = {vertices},
              .vertexCount = static_cast<uint32_t>(vertices.size())};
  job.state.addVertexBuffer({VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT});
  return job;
}

inline DrawJob summingJobOf(const std::vector<Vertex>& vertices) {
  DrawJob job = jobOf(vertices);
  job.state.blend = kit::blendWith(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
  return job;
}

// A triangle over the whole target, clockwise unless it is mirrored.
inline void addCover(std::vector<Vertex>& vertices, Float4 value, float z = 0,
                     bool mirrored = false) {
  const std::array far = {vertexAt(2 * kWidth, 0, value, z), vertexAt(0, 2 * kHeight, value, z)};
  vertices.insert(vertices.end(), {vertexAt(0, 0, value, z), far[mirrored], far[!mirrored]});
}

// Compares one channel of each pixel with `expected(x, y)`, and names the first that differs.
template <typename Expected>
testing::AssertionResult matches(const Picture& picture, uint32_t channel, const Expected& expected,
                                 double tolerance = 0) {
  const std::vector<float> texels = picture.color.as<float>();
  for (uint32_t index = 0; index < picture.width * picture.height; ++index) {
    const uint32_t x = index % picture.width;
    const uint32_t y = index / picture.width;
    const double wanted = expected(x, y);
    if (!(std::abs(texels[index * 4 + channel] - wanted) <= tolerance)) {
      return testing::AssertionFailure() << "pixel " << x << ", " << y << " is "
                                         << texels[index * 4 + channel] << ", not " << wanted;
    }
  }
  return testing::AssertionSuccess();
}

// One inside the half-open rectangle, and zero elsewhere.
inline auto inside(uint32_t left, uint32_t top, uint32_t right, uint32_t bottom) {
  return [=](uint32_t x, uint32_t y) { return x >= left && x < right && y >= top && y < bottom; };
}

}  // namespace tuff::test
