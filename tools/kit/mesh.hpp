// Indexed triangle meshes from parametric surfaces, and a camera's projection.
#pragma once

#include <cmath>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <numbers>
#include <vector>

#include "kit/buffer.hpp"
#include "kit/pipeline.hpp"

namespace tuff::kit {

constexpr float kPi = std::numbers::pi_v<float>;

struct Vertex {
  glm::vec3 position;
  glm::vec3 normal;
  glm::vec2 uv;
};

struct Mesh {
  std::vector<Vertex> vertices;
  std::vector<uint32_t> indices;
};

// `vertexAt(glm::vec2)` is called over the unit square. The front is the side from which the first
// coordinate runs to the right and the second up.
template <typename VertexAt>
Mesh surfaceMesh(uint32_t columns, uint32_t rows, const VertexAt& vertexAt) {
  Mesh mesh;
  mesh.vertices.reserve(size_t{columns + 1} * (rows + 1));
  mesh.indices.reserve(size_t{6} * columns * rows);
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      const uint32_t here = countOf(mesh.vertices);
      const uint32_t above = here + columns + 1;
      mesh.vertices.push_back(vertexAt(glm::vec2(column, row) / glm::vec2(columns, rows)));
      if (row < rows && column < columns) {
        mesh.indices.insert(mesh.indices.end(),
                            {here, here + 1, above, above, here + 1, above + 1});
      }
    }
  }
  return mesh;
}

// The unit sphere, in `rows` bands from pole to pole.
inline Mesh sphereMesh(uint32_t rows) {
  return surfaceMesh(2 * rows, rows, [](glm::vec2 uv) {
    const float ring = std::sin(kPi * uv.y);
    const glm::vec3 point(ring * std::sin(2 * kPi * uv.x), -std::cos(kPi * uv.y),
                          ring * std::cos(2 * kPi * uv.x));
    return Vertex{point, point, uv};
  });
}

// Looks along -z with y up, into Vulkan's clip space.
inline glm::mat4 perspective(float verticalRadians, float aspect) {
  glm::mat4 projection = glm::perspectiveRH_ZO(verticalRadians, aspect, 0.5F, 200.0F);
  projection[1][1] = -projection[1][1];
  return projection;
}

// A mesh on the device, as vertex buffer 0 with attributes 0, 1 and 2.
class MeshBuffers {
public:
  MeshBuffers(const Context& context, const Mesh& mesh)
      : vertices_(Buffer::from(context, mesh.vertices)),
        indices_(Buffer::from(context, mesh.indices)) {}

  // The state for drawing such meshes as solids.
  static GraphicsState solidState() {
    GraphicsState state;
    state.addVertexBuffer(
        {VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32_SFLOAT});
    state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
    state.testDepth();
    return state;
  }

  void bind(VkCommandBuffer commands) const {
    bindVertices(commands, vertices_);
    vkCmdBindIndexBuffer(commands, indices_.handle(), 0, VK_INDEX_TYPE_UINT32);
  }

  void draw(VkCommandBuffer commands, uint32_t instanceCount = 1) const {
    vkCmdDrawIndexed(commands, countOf(indices_.as<uint32_t>()), instanceCount, 0, 0, 0);
  }

private:
  Buffer vertices_;
  Buffer indices_;
};

}  // namespace tuff::kit
