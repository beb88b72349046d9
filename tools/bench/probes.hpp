// Checks a frame at a grid of pixels, whose colours the host works out for itself.
#pragma once

#include <glm/common.hpp>
#include <glm/vec4.hpp>
#include <optional>

#include "bench/trial.hpp"
#include "kit/mesh.hpp"

namespace tuff::bench {

constexpr glm::vec4 kBackground(0.1F, 0.1F, 0.2F, 1);

// Instances of one mesh, all wholly in front of a camera at the origin.
struct Scene {
  kit::Mesh mesh;
  // An offset and a scale for each instance.
  std::vector<glm::vec4> placements;
  glm::mat4 viewProjection;
};

// The nearest surface at one point of the screen.
struct Hit {
  glm::uvec2 pixel;
  uint32_t instance;
  kit::Vertex surface;
  // How far the texture coordinates move from one pixel to the next, at most.
  float uvPerPixel;
};

class Probes {
public:
  explicit Probes(VkExtent2D extent);

  const std::vector<glm::uvec2>& pixels() const { return pixels_; }

  // The colour of each probe, where `shade(Hit)` stands for the fragment shader.
  template <typename Shade>
  std::vector<glm::vec4> render(const Scene& scene, VkSampleCountFlagBits samples,
                                const Shade& shade) const {
    std::vector<glm::vec4> colors(pixels_.size(), glm::vec4(0));
    for (const glm::vec2 position : samplePositions(samples)) {
      const std::vector<std::optional<Hit>> hits = trace(scene, position);
      for (size_t index = 0; index < hits.size(); ++index) {
        const glm::vec4 color = hits[index] ? shade(*hits[index]) : kBackground;
        colors[index] += glm::clamp(color, 0.0F, 1.0F) / static_cast<float>(samples);
      }
    }
    return colors;
  }

  // Throws WrongOutput unless the RGBA8 `frame` has those colours. Gives the trial its thumbnail.
  void check(Trial& trial, const kit::Image& frame, const std::vector<glm::vec4>& colors) const;

private:
  static std::span<const glm::vec2> samplePositions(VkSampleCountFlagBits samples);
  std::vector<std::optional<Hit>> trace(const Scene& scene, glm::vec2 withinPixel) const;

  glm::uvec2 size_;
  uint32_t spacingPixels_;
  glm::uvec2 grid_;
  std::vector<glm::uvec2> pixels_;
};

}  // namespace tuff::bench
