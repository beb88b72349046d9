// Where the stones lie, and what colour each is.
#pragma once

#include <array>
#include <cstdint>
#include <glm/vec3.hpp>
#include <vector>

namespace tuff::demo {

// As shaders/demo/scene.glsl declares it.
struct Stone {
  glm::vec3 center;
  float radius;
  // The square root of the main colour.
  glm::vec3 hue;
  // Chooses the kind of pattern, and varies it.
  uint32_t seed;
  std::array<uint32_t, 12> neighbors;
};

// A spiral like the seeds of a sunflower, with the largest stone in the middle. They come from
// front to back, which suits the depth test.
std::vector<Stone> arrangeStones();

}  // namespace tuff::demo
