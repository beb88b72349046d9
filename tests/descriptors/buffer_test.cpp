// Descriptor buffers as memory: where shaders look, who may write, and what is never read.
#include "descriptors/rig.hpp"

namespace tuff::test {
namespace {

TEST_P(Buffers, EveryTermOfTheLocationCounts) {
  const kit::SetLayout layout(context(), {{0, kStorage, 2}, {1, kStorage, 4}});
  const kit::Buffer buffer = descriptorBuffer();
  const size_t sizeBytes = context().descriptorSizeBytes(kStorage);
  ASSERT_NE(layout.offsetBytes(1), 0U);
  // Leaving any term out finds zeros.
  kit::getDescriptor(context(), marked(kStorage, 42),
                     &buffer.as()[1024 + 512 + layout.offsetBytes(1) + 3 * sizeBytes]);
  const std::vector<std::byte> before = buffer.read<std::byte>();
  for (const ProbeOptions where : {ProbeOptions{}, kInDraw}) {
    Probe probe(context(), {&layout}, elementsOf(0, 1, 4), where);
    EXPECT_EQ(probe.run([&](VkCommandBuffer commands) {
      bindBuffers(commands, {bindingInfo(buffer.address() + 1024)});
      setOffset(commands, probe.pipeline(), 0, 0, 512);
    }),
              (Values{0, 0, 0, 42}));
  }
  EXPECT_EQ(buffer.read<std::byte>(), before);
}

TEST_P(Buffers, TransfersAndShadersWriteDescriptors) {
  const kit::SetLayout layout(context(), {{0, kSampledImage}});
  const kit::Descriptors descriptors(context(), {&layout});
  VkBuffer destination = descriptors.buffer().handle();
  const std::vector<std::byte> updated = bytesOf(marked(kSampledImage, 1));
  const kit::Buffer copied = kit::Buffer::from(context(), bytesOf(marked(kSampledImage, 2)));
  const kit::Buffer shaded = kit::Buffer::from(context(), bytesOf(marked(kSampledImage, 3)));
  const kit::Pipeline copier = computePipeline(R"(
    #extension GL_EXT_buffer_reference : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint at[]; };
    layout(push_constant) uniform Constants { Words from; Words to; };
    void main() { to.at[gl_WorkGroupID.x] = from.at[gl_WorkGroupID.x]; })",
                                               {&layout});

  for (const ProbeOptions where : {ProbeOptions{}, kInDraw}) {
    Probe probe(context(), {&layout}, {{}}, where);
    kit::submit(context(), [&](VkCommandBuffer commands) {
      const auto look = [&] {
        const VkMemoryBarrier2 barrier{
            VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,   nullptr,
            VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_MEMORY_WRITE_BIT,
            VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_ACCESS_2_DESCRIPTOR_BUFFER_READ_BIT_EXT};
        const VkDependencyInfo dependency{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1,
                                          &barrier};
        vkCmdPipelineBarrier2(commands, &dependency);
        probe.record(commands);
        kit::fullBarrier(commands);
      };
      descriptors.bind(commands, probe.pipeline());
      vkCmdUpdateBuffer(commands, destination, 0, updated.size(), updated.data());
      look();
      const VkBufferCopy region{0, 0, copied.sizeBytes()};
      vkCmdCopyBuffer(commands, copied.handle(), destination, 1, &region);
      look();
      copier.bind(commands);
      copier.push(commands, std::array{shaded.address(), descriptors.buffer().address()});
      vkCmdDispatch(commands, shaded.sizeBytes() / 4, 1, 1);
      look();
      vkCmdFillBuffer(commands, destination, 0, updated.size(), 0);
      look();
    });
    EXPECT_EQ(probe.results(), (Values{1, 2, 3, 0}));
  }
}

TEST_P(Buffers, DescriptorsThatNoInvocationReachesMayBeGarbage) {
  const kit::SetLayout layout(
      context(), {{0, kStorage}, {1, kUniform, 32}, {2, kCombined, 32}, {3, kStorageTexels, 32}});
  kit::Descriptors descriptors(context(), {&layout});
  std::memset(descriptors.buffer().as().data(), 0x5a, descriptors.buffer().sizeBytes());
  const kit::Buffer output(context(), 32 * sizeof(uint32_t));
  descriptors.write({0, 0}, kit::storageBuffer(output));
  Values expected(32);
  for (const uint32_t element : {3, 20}) {
    for (const uint32_t number : {1, 2, 3}) {
      descriptors.write({0, number, element}, marked(layout.binding(number).type, element));
    }
    expected[element] = 3 * element;
  }
  const kit::Pipeline pipeline = computePipeline(R"(
    #extension GL_EXT_nonuniform_qualifier : require
    layout(local_size_x = 32) in;
    layout(push_constant) uniform Constants { uint never; };
    layout(binding = 0) buffer Out { uint results[]; };
    layout(binding = 1) uniform U { uint value; } constants[32];
    layout(binding = 2) uniform usampler2D images[32];
    layout(binding = 3, r32ui) uniform uimageBuffer texels[32];
    #define SUM(i) constants[i].value + textureLod(images[i], vec2(0.5), 0).x + imageLoad(texels[i], 0).x
    void main() {
      uint id = gl_LocalInvocationIndex;
      if (id == 3 || id == 20) results[id] = SUM(nonuniformEXT(id));
      for (uint step = 0; step < never + 2; ++step) {
        if (id > 31 - never) results[id] += SUM(7);
        if (never != 0) results[id] += SUM(never);
      }
    })",
                                                 {&layout});
  kit::submit(context(), [&](VkCommandBuffer commands) {
    pipeline.bind(commands);
    pipeline.push(commands, 0U);
    descriptors.bind(commands, pipeline);
    vkCmdDispatch(commands, 1, 1, 1);
  });
  EXPECT_EQ(output.read<uint32_t>(), expected);
}

TEST_P(Buffers, AMillionDescriptorsAreWithinReach) {
  constexpr uint32_t kCount = 1 << 20;
  const kit::SetLayout layout(context(), {{0, kStorage, kCount}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({0, 0, 0}, marked(kStorage, 1));
  descriptors.write({0, 0, kCount - 1}, marked(kStorage, 2));
  Probe probe(context(), {&layout}, {{0, 0, kCount - 1}, {0, 0, 0}},
              {.indexing = Indexing::NonUniform});
  EXPECT_EQ(probe.run(descriptors), (Values{2, 1}));
}

// Large enough that the compiler does not optimise it.
TEST_P(Buffers, OneShaderReadsThousandsOfDescriptors) {
  constexpr uint32_t kCount = 1600;
  const kit::SetLayout layout(context(), {{0, kUniformTexels, kCount}});
  kit::Descriptors descriptors(context(), {&layout});
  const std::array resources{marked(kUniformTexels, 0), marked(kUniformTexels, 1),
                             marked(kUniformTexels, 2)};
  Values expected;
  for (uint32_t element = 0; element < kCount; ++element) {
    descriptors.write({0, 0, element}, resources[expected.emplace_back(element % 3)]);
  }
  EXPECT_EQ(Probe(context(), {&layout}, elementsOf(0, 0, kCount)).run(descriptors), expected);
}

TEST_P(Buffers, ImmutableSamplersComeFromTheBuffer) {
  VkSampler sampler = markedSampler(9);
  const kit::SetLayout layout(context(), {{.type = kCombined, .immutableSamplers = {sampler}}});
  kit::Descriptors descriptors(context(), {&layout});
  descriptors.write({}, kit::combinedImage(markedView(9), sampler));
  EXPECT_EQ(Probe(context(), {&layout}, {{}}).run(descriptors), Values{9});
}

TEST_P(Buffers, FlagsMayComeInTheStructsOfMaintenance5) {
  const kit::SetLayout layout(context(), {{0, kStorage}});
  const VkBufferUsageFlags2CreateInfo usage{
      VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, nullptr,
      kResourceUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
  const VkBufferCreateInfo bufferInfo{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &usage, 0, 256};
  const kit::Owned buffer = TUFF_CREATE(device(), Buffer, bufferInfo);
  const kit::Buffer alias = descriptorBuffer();
  ASSERT_EQ(vkBindBufferMemory(device(), buffer, alias.memory(), 0), VK_SUCCESS);
  const VkBufferDeviceAddressInfo query{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr,
                                        buffer};
  VkDescriptorBufferBindingInfoEXT binding =
      bindingInfo(vkGetBufferDeviceAddress(device(), &query), 0);
  binding.pNext = const_cast<VkBufferUsageFlags2CreateInfo*>(&usage);
  const kit::Buffer output(context(), 4);
  kit::getDescriptor(context(), kit::storageBuffer(output), alias.as().data());

  const std::string source =
      "layout(binding = 0) buffer B { uint word; }; void main() { word = 5; }";
  const kit::Pipeline sameLayout = computePipeline(source, {&layout});
  const Spirv spirv = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, source);
  const VkShaderModuleCreateInfo code{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                      spirv.size() * 4, spirv.data()};
  const VkPipelineCreateFlags2CreateInfo flags{
      VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
      VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT};
  // The older flags are ignored, or this would not compile.
  const VkComputePipelineCreateInfo info{
      VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      &flags,
      VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT,
      {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, &code, 0, VK_SHADER_STAGE_COMPUTE_BIT,
       VK_NULL_HANDLE, "main"},
      sameLayout.layout()};
  VkPipeline handle = VK_NULL_HANDLE;
  ASSERT_EQ(vkCreateComputePipelines(device(), VK_NULL_HANDLE, 1, &info, nullptr, &handle),
            VK_SUCCESS);
  const kit::Owned<VkPipeline> pipeline(device(), handle, vkDestroyPipeline);
  kit::submit(context(), [&](VkCommandBuffer commands) {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    bindBuffers(commands, {binding});
    setOffset(commands, sameLayout, 0, 0, 0);
    vkCmdDispatch(commands, 1, 1, 1);
  });
  EXPECT_EQ(output.read<uint32_t>(), Values{5});
}

}  // namespace
}  // namespace tuff::test
