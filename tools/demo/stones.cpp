#include "demo/stones.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numeric>

namespace tuff::demo {
namespace {

constexpr uint32_t kStoneCount = 144;
constexpr float kGoldenAngle = 2.3999632F;

glm::vec3 hueOf(uint32_t index) {
  // Stones that are a Fibonacci number apart form one arm of the spiral.
  constexpr glm::vec3 kMinerals[] = {
      {0.90F, 0.36F, 0.13F},  // carnelian
      {0.10F, 0.62F, 0.66F},  // turquoise
      {0.95F, 0.66F, 0.18F},  // amber
      {0.14F, 0.30F, 0.78F},  // lapis lazuli
      {0.10F, 0.56F, 0.38F},  // malachite
      {0.74F, 0.15F, 0.18F},  // jasper
      {0.22F, 0.48F, 0.74F},  // sodalite
      {0.48F, 0.26F, 0.66F},  // amethyst
  };
  return kMinerals[index % std::size(kMinerals)];
}

// Rolls a stone outwards from the middle until it touches none of the others.
glm::vec3 place(const std::vector<Stone>& others, float radius, float angle) {
  const glm::vec3 step = 0.01F * glm::vec3(std::cos(angle), 0, std::sin(angle));
  glm::vec3 center(0, radius, 0);
  const auto touches = [&](const Stone& other) {
    return glm::distance(other.center, center) < other.radius + 1.45F * radius;
  };
  while (std::any_of(others.begin(), others.end(), touches)) {
    center += step;
  }
  return center;
}

void findNeighbors(std::vector<Stone>& stones) {
  std::vector<uint32_t> order(stones.size());
  for (Stone& stone : stones) {
    const auto remoteness = [&](uint32_t index) {
      const Stone& other = stones[index];
      return std::pair(glm::distance(other.center, stone.center) / other.radius, index);
    };
    std::iota(order.begin(), order.end(), 0U);
    std::sort(order.begin(), order.end(),
              [&](uint32_t a, uint32_t b) { return remoteness(a) < remoteness(b); });
    // The stone itself comes first.
    std::copy_n(order.begin() + 1, stone.neighbors.size(), stone.neighbors.begin());
  }
}

}  // namespace

std::vector<Stone> arrangeStones() {
  std::vector<Stone> stones;
  for (uint32_t index = 0; index < kStoneCount; ++index) {
    const auto rank = static_cast<float>(index);
    const float radius = index == 0 ? 1.45F : 0.16F + 0.62F * std::exp(-rank / 34);
    stones.push_back({place(stones, radius, rank * kGoldenAngle), radius, hueOf(index), index});
  }
  std::sort(stones.begin(), stones.end(),
            [](const Stone& a, const Stone& b) { return a.center.z > b.center.z; });
  findNeighbors(stones);
  return stones;
}

}  // namespace tuff::demo
