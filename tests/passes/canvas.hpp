// Rectangles of flat colour, for tests of which commands reach which pixels.
#pragma once

#include <string>
#include <vector>

#include "support/fixture.hpp"

namespace tuff::test {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr uint32_t kCanvasWidth = 8;

// A row of pixels, each holding one small number.
using Row = std::vector<uint32_t>;

// The push constants of `kSpanVertexShader`: pixels `begin` to `end - 1` of the row.
struct Span {
  uint32_t value;
  float begin = 0;
  float end = kCanvasWidth;
  float depth = 0.5F;
};

// Six vertices, clockwise on screen.
constexpr const char* kSpanVertexShader = R"(
  layout(push_constant) uniform Span { uint value; float begin, end, depth; } span;
  layout(location = 0) flat out uint value;
  void main() {
    bool right = (0x16 >> gl_VertexIndex & 1) != 0;
    bool below = (0x34 >> gl_VertexIndex & 1) != 0;
    gl_Position = vec4((right ? span.end : span.begin) / 4 - 1, below ? 1 : -1, span.depth, 1);
    value = span.value;
  })";

constexpr const char* kValueFragmentShader = R"(
  layout(location = 0) flat in uint value;
  layout(location = 0) out uint color;
  void main() { color = value; })";

// Writes the value as a decimal digit after those of input attachment 0.
constexpr const char* kAppendingFragmentShader = R"(
  layout(input_attachment_index = 0, binding = 0) uniform usubpassInput earlier;
  layout(location = 0) flat in uint value;
  layout(location = 0) out uint color;
  void main() { color = 10 * subpassLoad(earlier).r + value; })";

constexpr VkClearValue clearTo(uint32_t value) {
  return {.color = {.uint32 = {value}}};
}

class CanvasTest : public TuffTest {
protected:
  kit::Image canvas(kit::ImageDescription description = {.format = VK_FORMAT_R32_UINT}) {
    description.width = kCanvasWidth;
    return {context(), description};
  }

  kit::Pipeline pipeline(kit::GraphicsDescription description = {},
                         const std::string& fragment = kValueFragmentShader,
                         const std::string& vertex = kSpanVertexShader) {
    const Spirv vertexWords = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, vertex);
    const Spirv fragmentWords = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, fragment);
    description.vertex.spirv = vertexWords;
    description.fragment.spirv = fragmentWords;
    if (description.colorFormats.empty()) {
      description.colorFormats = {VK_FORMAT_R32_UINT};
    }
    return {context(), description};
  }

  static void coverCanvas(VkCommandBuffer commands) {
    const VkViewport viewport{0, 0, kCanvasWidth, 1, 0, 1};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &kArea);
  }

  static void drawSpan(VkCommandBuffer commands, const kit::Pipeline& pipeline, const Span& span) {
    pipeline.bind(commands);
    pipeline.push(commands, span);
    vkCmdDraw(commands, 6, 1, 0, 0);
  }

  // A secondary command buffer that draws one span inside the inherited render pass instance.
  VkCommandBuffer secondary(VkCommandBufferInheritanceInfo inheritance,
                            const kit::Pipeline& pipeline, const Span& span) {
    const VkCommandPoolCreateInfo poolInfo{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    pools_.push_back(TUFF_CREATE(device(), CommandPool, poolInfo));
    const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr,
                                           pools_.back(), VK_COMMAND_BUFFER_LEVEL_SECONDARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    kit::check(vkAllocateCommandBuffers(device(), &info, &commands), "vkAllocateCommandBuffers");
    inheritance.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO;
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
                                         VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
                                         &inheritance};
    kit::check(vkBeginCommandBuffer(commands, &begin), "vkBeginCommandBuffer");
    coverCanvas(commands);
    drawSpan(commands, pipeline, span);
    kit::check(vkEndCommandBuffer(commands), "vkEndCommandBuffer");
    return commands;
  }

  void TearDown() override {
    pools_.clear();
    TuffTest::TearDown();
  }

  static constexpr VkRect2D kArea{{0, 0}, {kCanvasWidth, 1}};

private:
  std::vector<kit::Owned<VkCommandPool>> pools_;
};

}  // namespace tuff::test
