#include "kit/pipeline.hpp"

#include <list>

#include "kit/format.hpp"

namespace tuff::kit {
namespace {

// Shader stages, together with everything that their create infos point to.
class Stages {
public:
  explicit Stages(VkDevice device) : device_(device) {}

  void add(VkShaderStageFlagBits stage, const Shader& shader) {
    Storage& storage = storage_.emplace_back();
    const VkShaderModuleCreateInfo info{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                        .codeSize = shader.spirv.size_bytes(),
                                        .pCode = shader.spirv.data()};
    storage.module = TUFF_CREATE(device_, ShaderModule, info);
    constexpr uint32_t kWordBytes = sizeof(uint32_t);
    for (uint32_t id = 0; id < shader.constants.size(); ++id) {
      storage.entries.push_back({id, id * kWordBytes, kWordBytes});
    }
    storage.specialization = {countOf(storage.entries), storage.entries.data(),
                              shader.constants.size() * kWordBytes, shader.constants.data()};
    infos_.push_back(
        {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
         .stage = stage,
         .module = storage.module,
         .pName = shader.entryPoint,
         .pSpecializationInfo = shader.constants.empty() ? nullptr : &storage.specialization});
  }

  void addIfPresent(VkShaderStageFlagBits stage, const Shader& shader) {
    if (!shader.spirv.empty()) {
      add(stage, shader);
    }
  }

  const std::vector<VkPipelineShaderStageCreateInfo>& infos() const { return infos_; }

private:
  struct Storage {
    Owned<VkShaderModule> module;
    std::vector<VkSpecializationMapEntry> entries;
    VkSpecializationInfo specialization{};
  };

  VkDevice device_;
  std::list<Storage> storage_;
  std::vector<VkPipelineShaderStageCreateInfo> infos_;
};

Owned<VkPipelineLayout> createLayout(VkDevice device, const std::vector<const SetLayout*>& sets) {
  std::vector<VkDescriptorSetLayout> handles;
  handles.reserve(sets.size());
  for (const SetLayout* set : sets) {
    handles.push_back(set->handle());
  }
  const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
  const VkPipelineLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                        .setLayoutCount = countOf(handles),
                                        .pSetLayouts = handles.data(),
                                        .pushConstantRangeCount = 1,
                                        .pPushConstantRanges = &range};
  return TUFF_CREATE(device, PipelineLayout, info);
}

VkPipelineCreateFlags flagsFor(const std::vector<const SetLayout*>& sets) {
  const bool usesBuffers = !sets.empty() && sets[0]->model() == BindingModel::DescriptorBuffers;
  return usesBuffers ? VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT : 0;
}

VkPipelineRenderingCreateInfo renderingInfo(const GraphicsDescription& description) {
  const auto formatOf = [&](VkImageAspectFlags aspect) {
    const VkFormat format = description.depthStencilFormat;
    return (aspectsOf(format) & aspect) != 0 ? format : VK_FORMAT_UNDEFINED;
  };
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
          .colorAttachmentCount = countOf(description.colorFormats),
          .pColorAttachmentFormats = description.colorFormats.data(),
          .depthAttachmentFormat = formatOf(VK_IMAGE_ASPECT_DEPTH_BIT),
          .stencilAttachmentFormat = formatOf(VK_IMAGE_ASPECT_STENCIL_BIT)};
}

}  // namespace

void GraphicsState::addVertexBuffer(const std::vector<VkFormat>& formats, VkVertexInputRate rate) {
  const uint32_t binding = countOf(vertexBindings);
  uint32_t offsetBytes = 0;
  for (const VkFormat format : formats) {
    vertexAttributes.push_back({countOf(vertexAttributes), binding, format, offsetBytes});
    offsetBytes += static_cast<uint32_t>(texelSizeBytes(format));
  }
  vertexBindings.push_back({binding, offsetBytes, rate});
}

void GraphicsState::testDepth(VkCompareOp compare) {
  depthStencil.depthTestEnable = VK_TRUE;
  depthStencil.depthWriteEnable = VK_TRUE;
  depthStencil.depthCompareOp = compare;
}

Pipeline::Pipeline(const Context& context, const ComputeDescription& description)
    : layout_(createLayout(context.device(), description.sets)) {
  Stages stages(context.device());
  stages.add(VK_SHADER_STAGE_COMPUTE_BIT, description.shader);
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .flags = flagsFor(description.sets),
                                         .stage = stages.infos().front(),
                                         .layout = layout_};
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(context.device(), description.cache, 1, &info, nullptr, &pipeline),
        "vkCreateComputePipelines");
  pipeline_ = {context.device(), pipeline, vkDestroyPipeline};
}

Pipeline::Pipeline(const Context& context, const GraphicsDescription& description)
    : layout_(createLayout(context.device(), description.sets)),
      bindPoint_(VK_PIPELINE_BIND_POINT_GRAPHICS) {
  Stages stages(context.device());
  stages.add(VK_SHADER_STAGE_VERTEX_BIT, description.vertex);
  stages.addIfPresent(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, description.tessellationControl);
  stages.addIfPresent(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
                      description.tessellationEvaluation);
  stages.addIfPresent(VK_SHADER_STAGE_GEOMETRY_BIT, description.geometry);
  stages.addIfPresent(VK_SHADER_STAGE_FRAGMENT_BIT, description.fragment);

  const GraphicsState& state = description.state;
  const VkPipelineVertexInputStateCreateInfo vertexInput{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
      .vertexBindingDescriptionCount = countOf(state.vertexBindings),
      .pVertexBindingDescriptions = state.vertexBindings.data(),
      .vertexAttributeDescriptionCount = countOf(state.vertexAttributes),
      .pVertexAttributeDescriptions = state.vertexAttributes.data()};
  const VkPipelineTessellationStateCreateInfo tessellation{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
      .patchControlPoints = state.patchControlPoints};
  const VkPipelineViewportStateCreateInfo viewport{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
      .viewportCount = 1,
      .scissorCount = 1};
  const std::vector blends(description.colorFormats.size(), state.blend);
  VkPipelineColorBlendStateCreateInfo colorBlend = state.colorBlend;
  colorBlend.attachmentCount = countOf(blends);
  colorBlend.pAttachments = blends.data();
  std::vector<VkDynamicState> dynamicStates = state.dynamicStates;
  dynamicStates.push_back(VK_DYNAMIC_STATE_VIEWPORT);
  dynamicStates.push_back(VK_DYNAMIC_STATE_SCISSOR);
  const VkPipelineDynamicStateCreateInfo dynamic{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
      .dynamicStateCount = countOf(dynamicStates),
      .pDynamicStates = dynamicStates.data()};
  const VkPipelineRenderingCreateInfo rendering = renderingInfo(description);

  const VkGraphicsPipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
      .pNext = description.renderPass == VK_NULL_HANDLE ? &rendering : nullptr,
      .flags = flagsFor(description.sets),
      .stageCount = countOf(stages.infos()),
      .pStages = stages.infos().data(),
      .pVertexInputState = &vertexInput,
      .pInputAssemblyState = &state.assembly,
      .pTessellationState = &tessellation,
      .pViewportState = &viewport,
      .pRasterizationState = &state.raster,
      .pMultisampleState = &state.multisample,
      .pDepthStencilState = &state.depthStencil,
      .pColorBlendState = &colorBlend,
      .pDynamicState = &dynamic,
      .layout = layout_,
      .renderPass = description.renderPass,
      .subpass = description.subpass};
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(
      vkCreateGraphicsPipelines(context.device(), description.cache, 1, &info, nullptr, &pipeline),
      "vkCreateGraphicsPipelines");
  pipeline_ = {context.device(), pipeline, vkDestroyPipeline};
}

void Pipeline::pushBytes(VkCommandBuffer commands, std::span<const std::byte> bytes) const {
  if (!bytes.empty()) {
    vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_ALL, 0, countOf(bytes), bytes.data());
  }
}

}  // namespace tuff::kit
