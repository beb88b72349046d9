// Pipelines, dynamic state, vertex and index buffers, and dynamic rendering.
#include "passes/canvas.hpp"

namespace tuff::test {
namespace {

class DrawTest : public CanvasTest {
protected:
  // Renders into a canvas of zeros, and returns it.
  template <class Record>
  Row render(const Record& record, const kit::Attachment& depthStencil = {}) {
    const kit::Image target = canvas();
    kit::submit(context(), [&](VkCommandBuffer commands) {
      kit::beginRendering(commands, {{&target, clearTo(0)}}, depthStencil);
      record(commands);
      vkCmdEndRendering(commands);
    });
    return target.read<uint32_t>();
  }

  // Vertex i is a point on the pixel that its attribute names, with the value of `expression`.
  kit::Pipeline pointPipeline(const std::string& expression, kit::GraphicsState state = {}) {
    state.addVertexBuffer({VK_FORMAT_R32_UINT});
    state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    return pipeline({.state = state}, kValueFragmentShader, R"(
      layout(location = 0) in uint pixel;
      layout(location = 0) flat out uint value;
      void main() {
        gl_Position = vec4((pixel + 0.5) / 4 - 1, 0, 0, 1);
        gl_PointSize = 1;
        value = )" + expression + "; }");
  }
};

TEST_F(DrawTest, EachDrawKeepsTheDynamicStateItWasRecordedWith) {
  kit::GraphicsState state;
  state.dynamicStates = {VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_FRONT_FACE,
                         VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE};
  // The static values of dynamic state are ignored.
  state.raster.rasterizerDiscardEnable = VK_TRUE;
  state.raster.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
  const kit::Pipeline dynamic = pipeline({.state = state});
  const Row row = render([&](VkCommandBuffer commands) {
    vkCmdSetRasterizerDiscardEnable(commands, VK_FALSE);
    vkCmdSetCullMode(commands, VK_CULL_MODE_BACK_BIT);
    vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
    drawSpan(commands, dynamic, {1, 0, 2});
    vkCmdSetFrontFace(commands, VK_FRONT_FACE_COUNTER_CLOCKWISE);
    drawSpan(commands, dynamic, {2, 2, 4});
    vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
    const VkRect2D scissor{{5, 0}, {2, 1}};
    vkCmdSetScissor(commands, 0, 1, &scissor);
    drawSpan(commands, dynamic, {3});
    vkCmdSetRasterizerDiscardEnable(commands, VK_TRUE);
    drawSpan(commands, dynamic, {4});
  });
  EXPECT_EQ(row, (Row{1, 1, 0, 0, 0, 3, 3, 0}));
}

TEST_F(DrawTest, DepthAndStencilStateCanBeDynamic) {
  constexpr VkFormat kFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
  constexpr VkStencilFaceFlags kBoth = VK_STENCIL_FACE_FRONT_AND_BACK;
  constexpr VkStencilOp kKeep = VK_STENCIL_OP_KEEP;
  kit::GraphicsState state;
  state.dynamicStates = {
      VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,    VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
      VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,     VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
      VK_DYNAMIC_STATE_STENCIL_OP,           VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
      VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, VK_DYNAMIC_STATE_STENCIL_REFERENCE};
  const kit::Pipeline dynamic = pipeline({.depthStencilFormat = kFormat, .state = state});
  const kit::Image depthStencil = canvas({.format = kFormat});
  const auto record = [&](VkCommandBuffer commands) {
    vkCmdSetDepthTestEnable(commands, VK_TRUE);
    vkCmdSetDepthWriteEnable(commands, VK_TRUE);
    vkCmdSetDepthCompareOp(commands, VK_COMPARE_OP_LESS);
    vkCmdSetStencilTestEnable(commands, VK_TRUE);
    vkCmdSetStencilOp(commands, kBoth, kKeep, VK_STENCIL_OP_REPLACE, kKeep, VK_COMPARE_OP_ALWAYS);
    vkCmdSetStencilWriteMask(commands, kBoth, 0x0f);
    vkCmdSetStencilCompareMask(commands, kBoth, 0x03);
    vkCmdSetStencilReference(commands, VK_STENCIL_FACE_BACK_BIT, 0x35);
    vkCmdSetStencilReference(commands, VK_STENCIL_FACE_FRONT_BIT, 0x77);
    drawSpan(commands, dynamic, {1, 0, 4, 0.25F});
    vkCmdSetStencilTestEnable(commands, VK_FALSE);
    vkCmdSetDepthWriteEnable(commands, VK_FALSE);
    drawSpan(commands, dynamic, {2, 2, 6, 0.5F});
    vkCmdSetDepthTestEnable(commands, VK_FALSE);
    vkCmdSetStencilTestEnable(commands, VK_TRUE);
    vkCmdSetStencilOp(commands, kBoth, kKeep, kKeep, kKeep, VK_COMPARE_OP_EQUAL);
    vkCmdSetStencilReference(commands, kBoth, 0x09);
    drawSpan(commands, dynamic, {3, 3, 8, 0.75F});
  };
  EXPECT_EQ(render(record, {&depthStencil, kit::kFarDepth}), (Row{1, 1, 1, 3, 2, 2, 0, 0}));
  EXPECT_EQ(depthStencil.read<float>(), (std::vector<float>{.25, .25, .25, .25, 1, 1, 1, 1}));
  EXPECT_EQ(depthStencil.read<uint8_t>({.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}),
            (std::vector<uint8_t>{5, 5, 5, 5, 0, 0, 0, 0}));
}

TEST_F(DrawTest, APipelineFollowsNoIgnoredPointer) {
  const Spirv words = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, "void main() {}");
  const VkShaderModuleCreateInfo moduleInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                            words.size() * sizeof(uint32_t), words.data()};
  const auto module = TUFF_CREATE(device(), ShaderModule, moduleInfo);
  const VkPipelineLayoutCreateInfo layoutInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
  const auto layout = TUFF_CREATE(device(), PipelineLayout, layoutInfo);
  const VkPipelineShaderStageCreateInfo stage{VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                              nullptr,
                                              0,
                                              VK_SHADER_STAGE_VERTEX_BIT,
                                              module,
                                              "main"};
  const VkPipelineVertexInputStateCreateInfo vertexInput{
      VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
  const auto dangling = []<class T>(const T*& pointer) {
    pointer = reinterpret_cast<const T*>(64);
  };
  VkPipelineViewportStateCreateInfo viewport{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, nullptr, 1};
  const std::array states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  const VkPipelineDynamicStateCreateInfo dynamic{
      VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0, 2, states.data()};
  kit::GraphicsState state;
  VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                    .stageCount = 1,
                                    .pStages = &stage,
                                    .pVertexInputState = &vertexInput,
                                    .pInputAssemblyState = &state.assembly,
                                    .pViewportState = &viewport,
                                    .pRasterizationState = &state.raster,
                                    .pMultisampleState = &state.multisample,
                                    .pDynamicState = &dynamic,
                                    .layout = layout};
  const auto create = [&] {
    VkPipeline handle = VK_NULL_HANDLE;
    const VkResult result = vkCreateGraphicsPipelines(device(), {}, 1, &info, nullptr, &handle);
    vkDestroyPipeline(device(), handle, nullptr);
    return result;
  };
  dangling(viewport.pViewports);
  dangling(viewport.pScissors);
  dangling(info.pTessellationState);
  dangling(info.pDepthStencilState);
  dangling(info.pColorBlendState);
  EXPECT_EQ(create(), VK_SUCCESS);
  state.raster.rasterizerDiscardEnable = VK_TRUE;
  dangling(info.pViewportState);
  dangling(info.pMultisampleState);
  EXPECT_EQ(create(), VK_SUCCESS);
}

TEST_F(DrawTest, VertexAndIndexBindingsTakeOffsetsAndStrides) {
  kit::GraphicsState state;
  state.dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
  const kit::Pipeline points = pointPipeline("gl_VertexIndex + 10 * gl_InstanceIndex", state);
  const auto vertices = kit::Buffer::from(context(), Row{0, 1, 2, 3, 4, 5, 6, 7});
  const auto shorts = kit::Buffer::from(context(), std::vector<uint16_t>{9, 9, 4, 9});
  const auto words = kit::Buffer::from(context(), Row{9, 0});
  const Row row = render([&](VkCommandBuffer commands) {
    const auto bind = [&](VkDeviceSize offsetBytes, VkDeviceSize strideBytes) {
      const VkBuffer buffer = vertices.handle();
      vkCmdBindVertexBuffers2(commands, 0, 1, &buffer, &offsetBytes, nullptr, &strideBytes);
    };
    points.bind(commands);
    bind(4, 8);
    vkCmdDraw(commands, 2, 1, 1, 1);
    bind(4, 4);
    vkCmdBindIndexBuffer(commands, shorts.handle(), 2, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(commands, 1, 1, 1, -3, 2);
    vkCmdBindIndexBuffer(commands, words.handle(), 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, 1, 2, 0, 6, 2);
  });
  EXPECT_EQ(row, (Row{0, 0, 21, 11, 0, 12, 0, 36}));
}

TEST_F(DrawTest, IndirectDrawsReadTheirBuffersWhenTheyRun) {
  const kit::Pipeline points = pointPipeline("100 * gl_DrawID + gl_InstanceIndex");
  const auto ramp = kit::Buffer::from(context(), Row{0, 1, 2, 3, 4, 5, 6, 7});
  const kit::Buffer parameters(context(), 256);
  const Row row = render([&](VkCommandBuffer commands) {
    const VkBuffer buffer = parameters.handle();
    points.bind(commands);
    kit::bindVertices(commands, ramp);
    vkCmdBindIndexBuffer(commands, ramp.handle(), 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndirect(commands, buffer, 4, 2, 20);
    vkCmdDrawIndexedIndirectCount(commands, buffer, 44, buffer, 0, 3, 20);
    const Row words{2,                                               // The count
                    1, 1, 0, 1, 0, 2, 1, 1, 2,   0,                  // Plain draws
                    1, 1, 1, 3, 3, 1, 1, 7, ~1U, 4, 1, 1, 7, 0, 5};  // Indexed draws
    std::copy(words.begin(), words.end(), parameters.as<uint32_t>().begin());
  });
  EXPECT_EQ(row, (Row{1, 102, 102, 0, 3, 104, 0, 0}));
}

TEST_F(DrawTest, AResumedRenderingNeitherClearsAgainNorLosesItsWork) {
  const kit::Pipeline spans = pipeline();
  const kit::Image target = canvas();
  target.upload(Row(kCanvasWidth, 9));
  const VkFormat format = VK_FORMAT_R32_UINT;
  const VkCommandBufferInheritanceRenderingInfo inherited{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .flags = VK_RENDERING_RESUMING_BIT,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &format,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkCommandBuffer inner = secondary({.pNext = &inherited}, spans, {3, 3, 5});
  const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                        .imageView = target.view(),
                                        .imageLayout = kGeneral,
                                        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                        .clearValue = clearTo(1)};
  VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO,
                       nullptr,
                       VK_RENDERING_SUSPENDING_BIT,
                       {{1, 0}, {6, 1}},
                       1,
                       0,
                       1,
                       &color};
  kit::submit(context(), [&](VkCommandBuffer commands) {
    vkCmdBeginRendering(commands, &info);
    coverCanvas(commands);
    drawSpan(commands, spans, {2, 2, 4});
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, clearTo(4)};
    const VkClearRect rect{{{6, 0}, {1, 1}}, 0, 1};
    vkCmdClearAttachments(commands, 1, &clear, 1, &rect);
    vkCmdEndRendering(commands);
    info.flags = VK_RENDERING_RESUMING_BIT | VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
    vkCmdBeginRendering(commands, &info);
    vkCmdExecuteCommands(commands, 1, &inner);
    vkCmdEndRendering(commands);
  });
  EXPECT_EQ(target.read<uint32_t>(), (Row{9, 1, 2, 3, 3, 1, 4, 9}));
}

TEST_F(DrawTest, ADrawReadsWhatEarlierOnesWroteAfterABarrier) {
  const kit::Image target = canvas();
  const kit::SetLayout layout(
      context(), {{0, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 1, VK_SHADER_STAGE_FRAGMENT_BIT}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({}, {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, {nullptr, target.view(), kGeneral}});
  const kit::Pipeline append = pipeline({.sets = {&layout}}, kAppendingFragmentShader);
  kit::submit(context(), [&](VkCommandBuffer commands) {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr,
                                  VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                  VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    kit::beginRendering(commands, {{&target, clearTo(1)}});
    descriptors.bind(commands, append);
    for (const Span span : {Span{2, 0, 4}, Span{3, 2, 6}, Span{4, 3, 5}}) {
      vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                           VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1,
                           &barrier, 0, nullptr, 0, nullptr);
      drawSpan(commands, append, span);
    }
    vkCmdEndRendering(commands);
  });
  EXPECT_EQ(target.read<uint32_t>(), (Row{12, 12, 123, 1234, 134, 13, 1, 1}));
}

TEST_F(DrawTest, MisuseIsAnErrorWithACause) {
  const kit::Pipeline spans = pipeline();
  const kit::Image target = canvas();
  const kit::Image narrow(context(), {.format = VK_FORMAT_R32_UINT});
  const auto complaint = [&](const auto& record) {
    return captureStderr(
        [&] { EXPECT_EQ(resultOf([&] { kit::submit(context(), record); }), VK_ERROR_UNKNOWN); });
  };
  const auto outsidePass = [&](VkCommandBuffer commands) { drawSpan(commands, spans, {1}); };
  EXPECT_NE(complaint(outsidePass).find("no render pass instance"), std::string::npos);
  const auto noPipeline = [&](VkCommandBuffer commands) {
    kit::beginRendering(commands, {{&target}});
    vkCmdDraw(commands, 3, 1, 0, 0);
  };
  EXPECT_NE(complaint(noPipeline).find("no graphics pipeline"), std::string::npos);
  const kit::Image multisampled =
      canvas({.format = VK_FORMAT_R32_UINT, .samples = VK_SAMPLE_COUNT_4_BIT});
  const auto otherSamples = [&](VkCommandBuffer commands) {
    kit::beginRendering(commands, {{&multisampled}});
    drawSpan(commands, spans, {1});
  };
  EXPECT_NE(complaint(otherSamples).find("into attachments with 4"), std::string::npos);
  const auto tooSmall = [&](VkCommandBuffer commands) {
    kit::beginRendering(commands, {{&target}, {&narrow}});
  };
  EXPECT_NE(complaint(tooSmall).find("beyond an attachment"), std::string::npos);
}

}  // namespace
}  // namespace tuff::test
