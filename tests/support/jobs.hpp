// A whole dispatch, or a whole draw, in one call, on any driver.
#pragma once

#include <array>
#include <cstring>
#include <vector>

#include "kit/kit.hpp"
#include "support/shader.hpp"

namespace tuff::test {

// The bytes of a vector of anything, and the way back.
class Bytes {
public:
  Bytes() = default;
  template <typename T>
  Bytes(const std::vector<T>& values) : Bytes(std::as_bytes(std::span(values))) {}
  explicit Bytes(std::span<const std::byte> bytes) : bytes_(bytes.begin(), bytes.end()) {}

  template <typename T>
  static Bytes of(const T& value) {
    return Bytes(std::as_bytes(std::span(&value, 1)));
  }

  std::span<const std::byte> span() const { return bytes_; }

  template <typename T>
  std::vector<T> as() const {
    const T* values = reinterpret_cast<const T*>(bytes_.data());
    return {values, values + bytes_.size() / sizeof(T)};
  }

  bool operator==(const Bytes&) const = default;

private:
  std::vector<std::byte> bytes_;
};

struct ComputeJob {
  ShaderCode shader;
  // The first contents of the storage buffers at bindings 0, 1, ... of set 0.
  std::vector<Bytes> buffers;
  std::array<uint32_t, 3> groups{1, 1, 1};
  // The bindings that follow the buffers.
  std::vector<kit::ResourceArray> resources;
  Bytes pushConstants;
  // The values of specialisation constants 0, 1, ...
  std::vector<uint32_t> constants;
};

// Returns what each of the job's buffers holds afterwards.
std::vector<Bytes> runCompute(const kit::Context& context, const ComputeJob& job);

// One triangle that covers the target, with `uv` (location 0) running from 0 to 1 across it.
extern const char* const kFullScreenVertexShader;

struct DrawJob {
  ShaderCode vertex = kFullScreenVertexShader;
  ShaderCode tessellationControl;
  ShaderCode tessellationEvaluation;
  ShaderCode geometry;
  ShaderCode fragment;
  uint32_t width = 16;
  uint32_t height = 16;
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  VkClearColorValue clearColor{};
  // Undefined means no depth or stencil attachment.
  VkFormat depthStencilFormat = VK_FORMAT_UNDEFINED;
  VkClearDepthStencilValue clearDepthStencil{1, 0};
  // With more than one sample in here, the colour that comes back is the resolved one.
  kit::GraphicsState state;
  // For the bindings in `state`.
  std::vector<Bytes> vertexBuffers;
  // If there are any, the draw is indexed and vertexCount is ignored.
  std::vector<uint32_t> indices;
  uint32_t vertexCount = 3;
  uint32_t instanceCount = 1;
  // Bindings 0, 1, ... of set 0.
  std::vector<kit::ResourceArray> resources;
  Bytes pushConstants;
};

using Rgba8 = std::array<uint8_t, 4>;
using Float4 = std::array<float, 4>;

struct Picture {
  // `Texel` has the size of one whole texel.
  template <typename Texel = Rgba8>
  Texel at(uint32_t x, uint32_t y) const {
    Texel texel;
    std::memcpy(&texel, &color.span()[(size_t{y} * width + x) * sizeof(Texel)], sizeof(Texel));
    return texel;
  }

  uint32_t width = 0;
  uint32_t height = 0;
  Bytes color;
  // Each is empty unless the draw had that aspect, with one sample.
  Bytes depth;
  Bytes stencil;
};

Picture draw(const kit::Context& context, const DrawJob& job);

}  // namespace tuff::test
