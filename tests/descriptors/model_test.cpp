// What holds for sets and descriptor buffers alike.
#include <algorithm>
#include <list>
#include <random>

#include "descriptors/rig.hpp"

namespace tuff::test {
namespace {

constexpr std::array kIndexings{Indexing::Constant, Indexing::Uniform, Indexing::NonUniform};

class RandomLayouts {
public:
  RandomLayouts(uint32_t seed, bool allowsMutableCombined)
      : random_(seed), allowsMutableCombined_(allowsMutableCombined) {}

  uint32_t below(size_t end) { return static_cast<uint32_t>(random_() % end); }

  // In any order, with gaps in their numbers and counts of zero.
  std::vector<kit::Binding> bindings() {
    std::vector<kit::Binding> result(1 + below(6));
    uint32_t number = below(3);
    for (kit::Binding& binding : result) {
      binding = randomBinding(number);
      number += 1 + below(3);
    }
    result.back().flags = below(2) == 0 ? kVariableCount : 0;
    std::shuffle(result.begin(), result.end(), random_);
    return result;
  }

private:
  kit::Binding randomBinding(uint32_t number) {
    const uint32_t choice = below(kPlainTypes.size() + 2);
    if (choice < kPlainTypes.size()) {
      return {number, kPlainTypes[choice], below(5)};
    }
    if (choice == kPlainTypes.size()) {
      return {number, kInline, 4 * below(6)};
    }
    std::vector<VkDescriptorType> types(kPlainTypes.begin(), kPlainTypes.end());
    if (!allowsMutableCombined_) {
      std::erase(types, kCombined);
    }
    std::shuffle(types.begin(), types.end(), random_);
    types.resize(1 + below(types.size()));
    return {.number = number, .type = kMutable, .count = below(5), .mutableTypes = types};
  }

  std::mt19937 random_;
  bool allowsMutableCombined_;
};

TEST_P(Model, EveryElementOfRandomLayoutsReadsBack) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    options.robustness = true;
    RandomLayouts random(seed, !isStrict());
    // The probe reads samplers beside this image.
    std::list<kit::SetLayout> layouts;
    std::vector<const kit::SetLayout*> sets{
        &layouts.emplace_back(context(), std::vector<kit::Binding>{{0, kSampledImage}})};
    for (uint32_t count = 1 + random.below(3); count > 0; --count) {
      sets.push_back(&layouts.emplace_back(context(), random.bindings()));
    }

    kit::Descriptors descriptors(context(), sets);
    std::vector<Read> reads;
    Values expected;
    for (uint32_t set = 0; set < sets.size(); ++set) {
      for (const kit::Binding& binding : sets[set]->bindings()) {
        const bool isInline = binding.type == kInline;
        for (uint32_t element = 0; element < binding.count / (isInline ? 4 : 1); ++element) {
          const auto& choices = binding.mutableTypes;
          const VkDescriptorType type =
              choices.empty() ? binding.type : choices[random.below(choices.size())];
          const uint32_t value = expected.emplace_back(1000 * seed + kit::countOf(reads) + 1);
          reads.push_back({set, binding.number, element, type});
          if (isInline) {
            descriptors.writeInline({set, binding.number, 4 * element}, Bytes::of(value).span());
          } else {
            descriptors.write({set, binding.number, element}, marked(type, value));
          }
        }
      }
    }
    const VkShaderStageFlagBits stage =
        seed % 4 == 0 ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_COMPUTE_BIT;
    EXPECT_EQ(Probe(context(), sets, reads, {stage, kIndexings[seed % 3]}).run(descriptors),
              expected);
  }
}

TEST_P(Model, CombinedDescriptorsAlsoServeAsTheirHalves) {
  const kit::SetLayout layout(context(), {{0, kCombined, 2}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({0, 0, 0}, kit::combinedImage(markedView(1), markedSampler(2)));
  descriptors.write({0, 0, 1}, kit::combinedImage(markedView(3), markedSampler(4)));
  Probe probe(context(), {&layout},
              {{0, 0, 0, kSampledImage},
               {0, 0, 0, kSampler},
               {0, 0, 1, kSampledImage},
               {0, 0, 1, kSampler}});
  EXPECT_EQ(probe.run(descriptors), (Values{1, 2, 3, 4}));
}

TEST_P(Model, AMutableDescriptorChangesItsType) {
  const kit::SetLayout layout(
      context(), {{.type = kMutable, .count = 2, .mutableTypes = {kStorage, kSampledImage}}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({0, 0, 1}, marked(kSampledImage, 5));
  EXPECT_EQ(Probe(context(), {&layout}, {{0, 0, 1, kSampledImage}}).run(descriptors), Values{5});
  // The rest of the image's bytes stay behind, as padding.
  descriptors.write({0, 0, 1}, marked(kStorage, 6));
  EXPECT_EQ(Probe(context(), {&layout}, {{0, 0, 1, kStorage}}).run(descriptors), Values{6});
}

TEST_P(Model, StorageTypesTakeStoresAndAtomicsInEveryStage) {
  const std::string resources = R"(
    layout(binding = 0) buffer B { uint stored; uint counted; };
    layout(binding = 1, r32ui) uniform uimage2D image;
    layout(binding = 2, r32ui) uniform uimageBuffer texels;
    void change(uint bit) {
      stored = 7;
      imageStore(image, ivec2(0), uvec4(8));
      imageStore(texels, 0, uvec4(9));
      atomicOr(counted, bit);
      imageAtomicOr(image, ivec2(1, 0), bit);
      imageAtomicOr(texels, 1, bit);
    })";
  const kit::Buffer buffer(context(), 8);
  const kit::Buffer texels(context(), 8);
  const kit::Image image(context(), {.format = VK_FORMAT_R32_UINT, .width = 2});
  image.upload(Values{0, 0});
  const std::vector<kit::ResourceArray> bound{kit::storageBuffer(buffer),
                                              kit::storageImage(image.view()),
                                              kit::storageTexelBuffer(texels, VK_FORMAT_R32_UINT)};
  runCompute(context(), {.shader = resources + "void main() { change(1); }", .resources = bound});
  DrawJob job{
      .vertex = resources + "void main() { change(2); }",
      .tessellationControl = resources + R"(
    layout(vertices = 3) out;
    void main() {
      change(4);
      gl_TessLevelOuter = float[](1, 1, 1, 1);
      gl_TessLevelInner[0] = 1;
    })",
      .tessellationEvaluation = resources + "layout(triangles) in; void main() { change(8); }",
      .geometry = resources + R"(
    layout(triangles) in;
    layout(points, max_vertices = 1) out;
    void main() {
      change(16);
      gl_Position = vec4(0.1, 0.1, 0, 1);
      gl_PointSize = 1;
      EmitVertex();
    })",
      .fragment = resources + "void main() { change(32); }",
      .resources = bound};
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  draw(context(), job);
  EXPECT_EQ(buffer.read<uint32_t>(), (Values{7, 63}));
  EXPECT_EQ(image.read<uint32_t>(), (Values{8, 63}));
  EXPECT_EQ(texels.read<uint32_t>(), (Values{9, 63}));
}

TEST_P(Model, NullDescriptorsReadZeroAndDropWrites) {
  const std::array types{kCombined,      kSampledImage, kStorageImage, kUniformTexels,
                         kStorageTexels, kUniform,      kStorage};
  std::vector<kit::Binding> bindings;
  std::vector<Read> reads;
  for (const VkDescriptorType type : types) {
    reads.push_back({0, kit::countOf(bindings)});
    bindings.push_back({kit::countOf(bindings), type});
  }
  const kit::SetLayout layout(context(), bindings);
  kit::Descriptors descriptors(context(), {&layout});
  for (const kit::Binding& binding : bindings) {
    descriptors.write({0, binding.number}, marked(binding.type, 1));
    descriptors.write({0, binding.number},
                      {.type = binding.type,
                       .image = {binding.type == kCombined ? markedSampler(1) : VK_NULL_HANDLE},
                       .buffer = {.range = VK_WHOLE_SIZE}});
  }
  const kit::Pipeline writer = computePipeline(R"(
    layout(binding = 2, r32ui) uniform uimage2D image;
    layout(binding = 4, r32ui) uniform uimageBuffer texels;
    layout(binding = 6) buffer B { uint word; };
    void main() {
      imageStore(image, ivec2(0), uvec4(1));
      imageStore(texels, 0, uvec4(1));
      word = imageAtomicAdd(image, ivec2(0), 1) + imageAtomicAdd(texels, 0, 1) + atomicAdd(word, 1) + 1;
    })",
                                               {&layout});
  Probe probe(context(), {&layout}, reads);
  EXPECT_EQ(probe.run([&](VkCommandBuffer commands) {
    writer.bind(commands);
    descriptors.bind(commands, writer);
    vkCmdDispatch(commands, 1, 1, 1);
    kit::fullBarrier(commands);
  }),
            Values(types.size(), 0));
}

TEST_P(Model, AccessStopsAtTheDescriptorsRange) {
  options.robustness = true;
  const kit::Buffer data = kit::Buffer::from(context(), Values{1, 2, 3, 4, 5, 6, 7, 8});
  const auto results = runCompute(
      context(), {.shader = R"(
    layout(binding = 0) buffer Out { uvec4 straddling; uint words; uint texelPast; uint texelCount; uint uniformPast; };
    layout(binding = 1) buffer Vectors { uvec4 vectors[]; };
    layout(binding = 1) buffer Words { uint scalars[]; };
    layout(binding = 2) uniform usamplerBuffer texels;
    layout(binding = 3) uniform U { uvec4 constants[2]; };
    void main() {
      straddling = vectors[1];
      words = scalars.length();
      texelPast = texelFetch(texels, 3).x;
      texelCount = textureSize(texels);
      uniformPast = constants[1].x;
      scalars[4] = 50;
      scalars[6] = 70;
    })",
                  .buffers = {Values(8, 99)},
                  .resources = {kit::storageBuffer(data, {4, 20}),
                                kit::uniformTexelBuffer(data, VK_FORMAT_R32_UINT, {0, 12}),
                                kit::uniformBuffer(data, {0, 16})}});
  EXPECT_EQ(results[0].as<uint32_t>(), (Values{6, 0, 0, 0, 5, 0, 3, 0}));
  EXPECT_EQ(data.read<uint32_t>(), (Values{1, 2, 3, 4, 5, 50, 7, 8}));
}

// These are an application's mistakes.
TEST_P(Model, WhatAShaderCannotReachIsNull) {
  const kit::SetLayout layout(
      context(), {{0, kStorage}, {1, kStorage}, {2, kStorageImage}, {3, kStorageImage}});
  kit::Descriptors descriptors(context(), {&layout});
  for (const kit::Binding& binding : layout.bindings()) {
    descriptors.write({0, binding.number}, marked(binding.type, 1));
  }
  for (const Indexing indexing : kIndexings) {
    Probe probe(context(), {&layout, &layout},
                {{0, 0, 0},
                 {0, 0, 1},
                 {0, 2, 0},
                 {0, 2, 1},
                 {0, 2, 99999},  // Past the count
                 {1, 0, 0},
                 {1, 2, 0},  // In an unbound set
                 {0, 9, 0, kStorage},
                 {0, 9, 0, kStorageImage},  // In no binding
                 {0, 3, 0, kUniform}},      // Of another type
                {.indexing = indexing});
    EXPECT_EQ(probe.run(descriptors), (Values{1, 0, 1, 0, 0, 0, 0, 0, 0, 0}));
  }
}

TEST_P(Model, UnusedSetsAndDescriptorsNeedNothing) {
  const kit::SetLayout layout(context(), {{0, kCombined}, {1, kStorage, 0}, {2, kStorage, 3}});
  kit::Descriptors descriptors(context(), {&layout});
  {
    const kit::Image destroyed(context(), {});
    descriptors.write({0, 0}, kit::combinedImage(destroyed.view(), markedSampler(1)));
  }
  descriptors.write({0, 2, 1}, marked(kStorage, 8));
  Probe probe(context(), {&layout, &layout}, {{1, 2, 1}});
  EXPECT_EQ(probe.run([&](VkCommandBuffer commands) {
    descriptors.attach(commands);
    descriptors.select(commands, probe.pipeline(), 1, 0);
  }),
            Values{8});
}

TEST_P(Model, ADescriptorRewrittenBetweenSubmissionsTakesEffect) {
  constexpr VkDescriptorBindingFlags kLate = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT;
  const kit::SetLayout layout(
      context(), {{0, kStorage, 1, kAllStages, kLate}, {1, kCombined, 1, kAllStages, kLate}});
  kit::Descriptors descriptors(context(), {&layout});
  for (const ProbeOptions where : {ProbeOptions{}, kInDraw}) {
    Probe probe(context(), {&layout}, {{0, 0}, {0, 1}}, where);
    kit::CommandBuffer commands(context());
    descriptors.bind(commands, probe.pipeline());
    probe.record(commands);
    for (const uint32_t value : {10, 20}) {
      descriptors.write({0, 0}, marked(kStorage, value));
      descriptors.write({0, 1}, marked(kCombined, value + 1));
      commands.run();
      EXPECT_EQ(probe.results(), (Values{value, value + 1}));
    }
  }
}

TEST_P(Model, InputAttachmentsReadTheFragmentsOwnTexel) {
  const kit::Image input(context(), {.format = VK_FORMAT_R32_UINT,
                                     .width = 2,
                                     .height = 2,
                                     .usage = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
  const kit::Image output(context(), {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
  input.upload(Values{1, 2, 3, 4});
  constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
  const VkAttachmentDescription attachment{.format = VK_FORMAT_R32_UINT,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .initialLayout = kGeneral,
                                           .finalLayout = kGeneral};
  const std::array attachments{attachment, attachment};
  const VkAttachmentReference references[] = {{0, kGeneral}, {1, kGeneral}};
  const VkSubpassDescription subpass{.inputAttachmentCount = 1,
                                     .pInputAttachments = &references[0],
                                     .colorAttachmentCount = 1,
                                     .pColorAttachments = &references[1]};
  const VkRenderPassCreateInfo passInfo{
      VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments.data(), 1, &subpass};
  const kit::Owned pass = TUFF_CREATE(device(), RenderPass, passInfo);
  const std::array views{input.view(), output.view()};
  const VkFramebufferCreateInfo frameInfo{
      VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views.data(), 2, 2, 1};
  const kit::Owned framebuffer = TUFF_CREATE(device(), Framebuffer, frameInfo);

  const kit::SetLayout layout(
      context(), {{3, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, 1, VK_SHADER_STAGE_FRAGMENT_BIT}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write(
      {0, 3}, {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, {VK_NULL_HANDLE, input.view(), kGeneral}});
  const Spirv vertex = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, kFullScreenVertexShader);
  const Spirv fragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, R"(
    layout(input_attachment_index = 0, binding = 3) uniform usubpassInput source;
    layout(location = 0) out uint result;
    void main() { result = 10 * subpassLoad(source).x; })");
  const kit::Pipeline pipeline(context(),
                               kit::GraphicsDescription{.vertex = {vertex},
                                                        .fragment = {fragment},
                                                        .sets = {&layout},
                                                        .colorFormats = {VK_FORMAT_R32_UINT},
                                                        .renderPass = pass});
  kit::submit(context(), [&](VkCommandBuffer commands) {
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{0, 0}, {2, 2}}};
    const VkViewport viewport{0, 0, 2, 2, 0, 1};
    vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &begin.renderArea);
    pipeline.bind(commands);
    descriptors.bind(commands, pipeline);
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdEndRenderPass(commands);
  });
  EXPECT_EQ(output.read<uint32_t>(), (Values{10, 20, 30, 40}));
}

}  // namespace
}  // namespace tuff::test
