// Compute and graphics pipelines, with their layouts, from plain descriptions.
#pragma once

#include <span>
#include <vector>

#include "kit/set_layout.hpp"

namespace tuff::kit {

// Every pipeline has this many bytes of push constants, the least that Vulkan promises, in all
// stages. So any two pipelines with the same sets have compatible layouts.
constexpr uint32_t kPushConstantBytes = 128;

struct Shader {
  std::span<const uint32_t> spirv;
  // The 32-bit values of specialisation constants 0, 1, ...
  std::vector<uint32_t> constants;
  const char* entryPoint = "main";
};

struct ComputeDescription {
  Shader shader;
  std::vector<const SetLayout*> sets;
  VkPipelineCache cache = VK_NULL_HANDLE;
};

constexpr VkColorComponentFlags kAllChannels = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                                               VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;

// source * sourceFactor + destination * destinationFactor, in all four channels.
constexpr VkPipelineColorBlendAttachmentState blendWith(VkBlendFactor source,
                                                        VkBlendFactor destination) {
  return {VK_TRUE, source,      destination,     VK_BLEND_OP_ADD,
          source,  destination, VK_BLEND_OP_ADD, kAllChannels};
}

// Fixed-function state, as Vulkan's own structs with everyday defaults. Viewport and scissor are
// always dynamic.
struct GraphicsState {
  // Adds a vertex buffer whose attributes lie packed in this order, at the next free locations.
  void addVertexBuffer(const std::vector<VkFormat>& formats,
                       VkVertexInputRate rate = VK_VERTEX_INPUT_RATE_VERTEX);
  // Turns on the depth test and depth writes.
  void testDepth(VkCompareOp compare = VK_COMPARE_OP_LESS);

  std::vector<VkVertexInputBindingDescription> vertexBindings;
  std::vector<VkVertexInputAttributeDescription> vertexAttributes;
  VkPipelineInputAssemblyStateCreateInfo assembly{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  uint32_t patchControlPoints = 3;
  VkPipelineRasterizationStateCreateInfo raster{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
  VkPipelineMultisampleStateCreateInfo multisample{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  VkPipelineDepthStencilStateCreateInfo depthStencil{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO, .maxDepthBounds = 1};
  // Applies to every colour attachment.
  VkPipelineColorBlendAttachmentState blend{.colorWriteMask = kAllChannels};
  // The logic operation and blend constants; its attachments are filled in from `blend`.
  VkPipelineColorBlendStateCreateInfo colorBlend{
      VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO};
  std::vector<VkDynamicState> dynamicStates;
};

// A stage with no SPIR-V is left out.
struct GraphicsDescription {
  Shader vertex;
  Shader tessellationControl;
  Shader tessellationEvaluation;
  Shader geometry;
  Shader fragment;
  std::vector<const SetLayout*> sets;
  std::vector<VkFormat> colorFormats;
  VkFormat depthStencilFormat = VK_FORMAT_UNDEFINED;
  GraphicsState state;
  // Null means dynamic rendering, with the formats above.
  VkRenderPass renderPass = VK_NULL_HANDLE;
  uint32_t subpass = 0;
  VkPipelineCache cache = VK_NULL_HANDLE;
};

class Pipeline {
public:
  Pipeline() = default;
  Pipeline(const Context& context, const ComputeDescription& description);
  Pipeline(const Context& context, const GraphicsDescription& description);

  VkPipeline handle() const { return pipeline_; }
  VkPipelineLayout layout() const { return layout_; }
  VkPipelineBindPoint bindPoint() const { return bindPoint_; }

  void bind(VkCommandBuffer commands) const { vkCmdBindPipeline(commands, bindPoint_, pipeline_); }

  void pushBytes(VkCommandBuffer commands, std::span<const std::byte> bytes) const;
  template <typename T>
  void push(VkCommandBuffer commands, const T& constants) const {
    static_assert(sizeof(T) <= kPushConstantBytes);
    pushBytes(commands, std::as_bytes(std::span(&constants, 1)));
  }

private:
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
  VkPipelineBindPoint bindPoint_ = VK_PIPELINE_BIND_POINT_COMPUTE;
};

}  // namespace tuff::kit
