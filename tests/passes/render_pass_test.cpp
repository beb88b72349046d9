// Render pass objects and framebuffers.
#include "passes/canvas.hpp"

namespace tuff::test {
namespace {

constexpr VkAttachmentLoadOp kClear = VK_ATTACHMENT_LOAD_OP_CLEAR;
constexpr VkAttachmentStoreOp kStore = VK_ATTACHMENT_STORE_OP_STORE;
constexpr VkAttachmentStoreOp kDiscard = VK_ATTACHMENT_STORE_OP_DONT_CARE;
constexpr VkPipelineBindPoint kGraphics = VK_PIPELINE_BIND_POINT_GRAPHICS;

constexpr VkAttachmentDescription cleared(VkAttachmentStoreOp store = kStore) {
  return {
      0,       VK_FORMAT_R32_UINT, VK_SAMPLE_COUNT_1_BIT, kClear, store, kClear, store, kGeneral,
      kGeneral};
}

constexpr VkSubpassDependency kFirstToSecond{
    0,
    1,
    VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
    VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
    VK_ACCESS_MEMORY_WRITE_BIT,
    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};

class RenderPassTest : public CanvasTest {
protected:
  kit::Owned<VkRenderPass> twoSubpasses(const std::vector<VkAttachmentDescription>& attachments,
                                        const std::array<VkSubpassDescription, 2>& subpasses,
                                        const void* next = nullptr) {
    const VkRenderPassCreateInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      next,
                                      0,
                                      kit::countOf(attachments),
                                      attachments.data(),
                                      2,
                                      subpasses.data(),
                                      1,
                                      &kFirstToSecond};
    return TUFF_CREATE(device(), RenderPass, info);
  }

  kit::Owned<VkFramebuffer> framebuffer(VkRenderPass pass, const std::vector<VkImageView>& views) {
    const VkFramebufferCreateInfo info{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                       nullptr,
                                       0,
                                       pass,
                                       kit::countOf(views),
                                       views.data(),
                                       kCanvasWidth,
                                       1,
                                       1};
    return TUFF_CREATE(device(), Framebuffer, info);
  }

  static void begin(VkCommandBuffer commands, VkRenderPass pass, VkFramebuffer framebuffer,
                    const std::vector<VkClearValue>& clears, const void* next = nullptr) {
    const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     next,
                                     pass,
                                     framebuffer,
                                     kArea,
                                     kit::countOf(clears),
                                     clears.data()};
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    coverCanvas(commands);
  }
};

TEST_F(RenderPassTest, ALaterSubpassReadsAnAttachmentThatIsNeverStored) {
  const VkAttachmentReference first{0, kGeneral};
  const VkAttachmentReference second{1, kGeneral};
  const auto pass = twoSubpasses(
      {cleared(kDiscard), cleared(), cleared()},
      {{{0, kGraphics, 0, nullptr, 1, &first}, {0, kGraphics, 1, &first, 1, &second}}});
  const VkImageUsageFlags usage =
      VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  const kit::Image input = canvas({.format = VK_FORMAT_R32_UINT, .usage = usage});
  const kit::Image output = canvas();
  const kit::Image unused = canvas();
  unused.upload(Row(kCanvasWidth, 9));
  const auto target = framebuffer(pass, {input.view(), output.view(), unused.view()});
  const kit::SetLayout layout(
      context(), {{0, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 1, VK_SHADER_STAGE_FRAGMENT_BIT}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({}, {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, {nullptr, input.view(), kGeneral}});
  const kit::Pipeline write = pipeline({.renderPass = pass});
  const kit::Pipeline add =
      pipeline({.sets = {&layout}, .renderPass = pass, .subpass = 1}, kAppendingFragmentShader);
  kit::submit(context(), [&](VkCommandBuffer commands) {
    begin(commands, pass, target, {clearTo(1), clearTo(2), clearTo(3)});
    drawSpan(commands, write, {5, 0, 4});
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    descriptors.bind(commands, add);
    drawSpan(commands, add, {7, 2, 6});
    vkCmdEndRenderPass(commands);
  });
  EXPECT_EQ(output.read<uint32_t>(), (Row{2, 2, 57, 57, 17, 17, 2, 2}));
  EXPECT_EQ(unused.read<uint32_t>(), Row(kCanvasWidth, 9));
}

TEST_F(RenderPassTest, EachViewIsClearedByTheFirstSubpassThatHasIt) {
  const VkAttachmentReference color{0, kGeneral};
  const VkSubpassDescription subpass{0, kGraphics, 0, nullptr, 1, &color};
  const std::array masks{0b0011U, 0b1010U};
  const VkRenderPassMultiviewCreateInfo multiview{
      VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO, nullptr, 2, masks.data()};
  const auto pass = twoSubpasses({cleared()}, {subpass, subpass}, &multiview);
  const kit::Image layers =
      canvas({.format = VK_FORMAT_R32_UINT, .layers = 4, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
  layers.upload(Row(kCanvasWidth, 9), {.layer = 2});
  const auto target = framebuffer(pass, {layers.view()});
  const kit::Pipeline first = pipeline({.renderPass = pass});
  const kit::Pipeline second = pipeline({.renderPass = pass, .subpass = 1});
  const VkCommandBuffer inner = secondary({.renderPass = pass, .subpass = 1}, second, {3, 2, 6});
  kit::submit(context(), [&](VkCommandBuffer commands) {
    begin(commands, pass, target, {clearTo(1)});
    drawSpan(commands, first, {2, 0, 4});
    vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands, 1, &inner);
    vkCmdEndRenderPass(commands);
  });
  EXPECT_EQ(layers.read<uint32_t>({.layer = 0}), (Row{2, 2, 2, 2, 1, 1, 1, 1}));
  EXPECT_EQ(layers.read<uint32_t>({.layer = 1}), (Row{2, 2, 3, 3, 3, 3, 1, 1}));
  EXPECT_EQ(layers.read<uint32_t>({.layer = 2}), Row(kCanvasWidth, 9));
  EXPECT_EQ(layers.read<uint32_t>({.layer = 3}), (Row{1, 1, 3, 3, 3, 3, 1, 1}));
}

TEST_F(RenderPassTest, AnImagelessFramebufferTakesItsViewsAtTheBeginning) {
  const VkAttachmentReference color{0, kGeneral};
  const VkSubpassDescription subpass{0, kGraphics, 0, nullptr, 1, &color};
  const auto pass = twoSubpasses({cleared()}, {subpass, subpass});
  const VkFormat format = VK_FORMAT_R32_UINT;
  const VkImageUsageFlags usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                  VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  const VkFramebufferAttachmentImageInfo image{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                               nullptr,
                                               0,
                                               usage,
                                               kCanvasWidth,
                                               1,
                                               1,
                                               1,
                                               &format};
  const VkFramebufferAttachmentsCreateInfo images{
      VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, nullptr, 1, &image};
  const VkFramebufferCreateInfo info{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                     &images,
                                     VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT,
                                     pass,
                                     1,
                                     nullptr,
                                     kCanvasWidth,
                                     1,
                                     1};
  const auto target = TUFF_CREATE(device(), Framebuffer, info);
  const std::array canvases{canvas({.format = format, .usage = usage}),
                            canvas({.format = format, .usage = usage})};
  kit::submit(context(), [&](VkCommandBuffer commands) {
    for (uint32_t index = 0; index < canvases.size(); ++index) {
      const VkImageView view = canvases[index].view();
      const VkRenderPassAttachmentBeginInfo views{
          VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr, 1, &view};
      begin(commands, pass, target, {clearTo(index + 1)}, &views);
      vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
      vkCmdEndRenderPass(commands);
    }
  });
  EXPECT_EQ(canvases[0].read<uint32_t>(), Row(kCanvasWidth, 1));
  EXPECT_EQ(canvases[1].read<uint32_t>(), Row(kCanvasWidth, 2));
}

// Pixel 0 is covered on its left half, where samples 0 and 2 of the standard four lie.
class ResolveTest : public RenderPassTest {
protected:
  struct Resolved {
    Rgba8 color;
    float depth;
    uint32_t stencil;
  };

  Resolved resolve(VkFormat colorFormat, VkResolveModeFlagBits depthMode,
                   VkResolveModeFlagBits stencilMode) {
    std::vector<VkAttachmentDescription2> attachments;
    std::vector<VkAttachmentReference2> references;
    std::vector<kit::Image> images;
    std::vector<VkImageView> views;
    for (const VkFormat format : {colorFormat, VK_FORMAT_D32_SFLOAT_S8_UINT}) {
      for (const auto samples : {VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_1_BIT}) {
        references.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr,
                              kit::countOf(attachments), kGeneral});
        attachments.push_back({VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2, nullptr, 0, format,
                               samples, kClear, kStore, kClear, kStore, kGeneral, kGeneral});
        views.push_back(images.emplace_back(canvas({.format = format, .samples = samples})).view());
      }
    }
    const VkSubpassDescriptionDepthStencilResolve modes{
        VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE, nullptr, depthMode,
        stencilMode, &references[3]};
    const VkSubpassDescription2 subpass{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                        .pNext = &modes,
                                        .colorAttachmentCount = 1,
                                        .pColorAttachments = references.data(),
                                        .pResolveAttachments = &references[1],
                                        .pDepthStencilAttachment = &references[2]};
    const VkRenderPassCreateInfo2 info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
                                       nullptr,
                                       0,
                                       4,
                                       attachments.data(),
                                       1,
                                       &subpass};
    const auto pass = kit::create(device(), vkCreateRenderPass2, vkDestroyRenderPass, info,
                                  "vkCreateRenderPass2");
    const auto target = framebuffer(pass, views);
    kit::GraphicsState state;
    state.testDepth();
    state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
    state.depthStencil.stencilTestEnable = VK_TRUE;
    state.depthStencil.back = {.passOp = VK_STENCIL_OP_REPLACE,
                               .compareOp = VK_COMPARE_OP_ALWAYS,
                               .writeMask = 0xff,
                               .reference = 200};
    const kit::Pipeline white =
        pipeline({.colorFormats = {colorFormat}, .state = state, .renderPass = pass},
                 "layout(location = 0) out vec4 color; void main() { color = vec4(1); }");
    kit::submit(context(), [&](VkCommandBuffer commands) {
      begin(commands, pass, target,
            {{}, {}, {.depthStencil = {0.75F, 3}}, {.depthStencil = {0.125F, 77}}});
      drawSpan(commands, white, {0, 0, 0.5F, 0.25F});
      vkCmdEndRenderPass(commands);
    });
    return {images[1].read<Rgba8>()[0], images[3].read<float>()[0],
            images[3].read<uint8_t>({.aspect = VK_IMAGE_ASPECT_STENCIL_BIT})[0]};
  }
};

TEST_F(ResolveTest, SrgbIsAveragedInLinearSpace) {
  const auto firstSample = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
  EXPECT_EQ(resolve(VK_FORMAT_R8G8B8A8_UNORM, firstSample, firstSample).color,
            (Rgba8{128, 128, 128, 128}));
  EXPECT_EQ(resolve(VK_FORMAT_R8G8B8A8_SRGB, firstSample, firstSample).color,
            (Rgba8{188, 188, 188, 128}));
}

TEST_F(ResolveTest, DepthAndStencilHaveModesOfTheirOwn) {
  const auto expect = [&](VkResolveModeFlagBits depthMode, float depth,
                          VkResolveModeFlagBits stencilMode, uint32_t stencil) {
    const Resolved resolved = resolve(VK_FORMAT_R8G8B8A8_UNORM, depthMode, stencilMode);
    EXPECT_EQ(resolved.depth, depth) << depthMode;
    EXPECT_EQ(resolved.stencil, stencil) << stencilMode;
  };
  expect(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 0.25F, VK_RESOLVE_MODE_MIN_BIT, 3);
  expect(VK_RESOLVE_MODE_MAX_BIT, 0.75F, VK_RESOLVE_MODE_MAX_BIT, 200);
  expect(VK_RESOLVE_MODE_MIN_BIT, 0.25F, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 200);
  // An aspect that is not resolved still gets its load operation.
  expect(VK_RESOLVE_MODE_AVERAGE_BIT, 0.5F, VK_RESOLVE_MODE_NONE, 77);
}

}  // namespace
}  // namespace tuff::test
