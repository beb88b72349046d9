// Capture and replay: descriptor bytes that one process saved, used unchanged by another.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "descriptors/rig.hpp"

namespace tuff::test {
namespace {

constexpr VkDeviceSize kMemoryBytes = 8192;
constexpr VkDeviceSize kImageOffsetBytes = 4096;

// Pass zero to capture, or a captured address to replay.
kit::Owned<VkDeviceMemory> allocate(const kit::Context& context, uint64_t address) {
  const VkMemoryOpaqueCaptureAddressAllocateInfo replay{
      VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO, nullptr, address};
  const VkMemoryAllocateFlagsInfo flags{
      VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, &replay,
      VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT};
  return context.allocate({kMemoryBytes, 1, ~0U}, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT, &flags);
}

uint64_t captureAddress(VkDevice device, VkDeviceMemory memory) {
  const VkDeviceMemoryOpaqueCaptureAddressInfo info{
      VK_STRUCTURE_TYPE_DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO, nullptr, memory};
  return vkGetDeviceMemoryOpaqueCaptureAddress(device, &info);
}

// What a tool keeps of each object.
struct OpaqueData {
  uint64_t memory = 0;
  uint64_t bufferAddress = 0;
  std::array<std::byte, 64> buffer{};
  std::array<std::byte, 64> image{};
  std::array<std::byte, 64> view{};
  std::array<std::byte, 64> sampler{};
};

// A buffer, an image, its view and a sampler, in each of which a probe finds `value`.
class Scene {
public:
  // Replays if there is data.
  Scene(const kit::Context& context, uint32_t value, const OpaqueData& data = {})
      : context_(context), memory_(allocate(context, data.memory)) {
    VkDevice device = context.device();
    VkOpaqueCaptureDescriptorDataCreateInfoEXT opaque{
        VK_STRUCTURE_TYPE_OPAQUE_CAPTURE_DESCRIPTOR_DATA_CREATE_INFO_EXT};
    const auto chain = [&](const std::array<std::byte, 64>& bytes) {
      opaque.opaqueCaptureDescriptorData = bytes.data();
      return data.memory != 0 ? &opaque : nullptr;
    };
    const VkBufferOpaqueCaptureAddressCreateInfo address{
        VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO, chain(data.buffer),
        data.bufferAddress};
    const VkBufferCreateInfo buffer{
        VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &address,
        VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT |
            VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
        256,
        kit::kEverydayBufferUsage | kResourceUsage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
    buffer_ = TUFF_CREATE(device, Buffer, buffer);
    kit::check(vkBindBufferMemory(device, buffer_, memory_, 0), "vkBindBufferMemory");

    const VkImageCreateInfo image{
        VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        chain(data.image),
        VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
        VK_IMAGE_TYPE_2D,
        VK_FORMAT_R32_UINT,
        {1, 1, 1},
        1,
        1,
        VK_SAMPLE_COUNT_1_BIT,
        VK_IMAGE_TILING_OPTIMAL,
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    image_ = TUFF_CREATE(device, Image, image);
    kit::check(vkBindImageMemory(device, image_, memory_, kImageOffsetBytes), "vkBindImageMemory");
    const VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     chain(data.view),
                                     VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                     image_,
                                     VK_IMAGE_VIEW_TYPE_2D,
                                     image.format,
                                     {},
                                     kWholeImage};
    view_ = TUFF_CREATE(device, ImageView, view);
    sampler_ = createMarkedSampler(context, value,
                                   VK_SAMPLER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT,
                                   chain(data.sampler));
    fill(value);
  }

  VkDeviceAddress address() const {
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr,
                                         buffer_};
    return vkGetBufferDeviceAddress(context_.device(), &info);
  }

  kit::Resource resource(VkDescriptorType type) const {
    if (type == kSampler || type == kCombined || type == kSampledImage || type == kStorageImage) {
      return {type, {sampler_, view_, VK_IMAGE_LAYOUT_GENERAL}};
    }
    return {type, {}, {buffer_, 0, 256}, address(), VK_FORMAT_R32_UINT};
  }

  OpaqueData capture() const {
    VkDevice device = context_.device();
    const VkBufferDeviceAddressInfo address{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr,
                                            buffer_};
    OpaqueData data{captureAddress(device, memory_),
                    vkGetBufferOpaqueCaptureAddress(device, &address)};
#define CAPTURE(Type, TYPE, member)                                                       \
  const Vk##Type##CaptureDescriptorDataInfoEXT member{                                    \
      VK_STRUCTURE_TYPE_##TYPE##_CAPTURE_DESCRIPTOR_DATA_INFO_EXT, nullptr, member##_};   \
  kit::check(TUFF_DEVICE_FUNCTION(context_, vkGet##Type##OpaqueCaptureDescriptorDataEXT)( \
                 device, &member, data.member.data()),                                    \
             #Type)
    CAPTURE(Buffer, BUFFER, buffer);
    CAPTURE(Image, IMAGE, image);
    CAPTURE(ImageView, IMAGE_VIEW, view);
    CAPTURE(Sampler, SAMPLER, sampler);
#undef CAPTURE
    return data;
  }

private:
  static constexpr VkImageSubresourceRange kWholeImage{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

  void fill(uint32_t value) {
    kit::submit(context_, [&](VkCommandBuffer commands) {
      const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                         .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                         .image = image_,
                                         .subresourceRange = kWholeImage};
      vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                           VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, nullptr, 0, nullptr, 1, &barrier);
      const VkClearColorValue color{.uint32 = {value}};
      vkCmdClearColorImage(commands, image_, VK_IMAGE_LAYOUT_GENERAL, &color, 1, &kWholeImage);
      vkCmdFillBuffer(commands, buffer_, 0, VK_WHOLE_SIZE, value);
    });
  }

  const kit::Context& context_;
  kit::Owned<VkDeviceMemory> memory_;
  kit::Owned<VkBuffer> buffer_;
  kit::Owned<VkImage> image_;
  kit::Owned<VkImageView> view_;
  kit::Owned<VkSampler> sampler_;
};

struct Recording {
  OpaqueData opaque;
  VkDeviceAddress bufferAddress;
  std::array<std::byte, 1024> descriptors;
};

TEST_P(Buffers, AnotherProcessReplaysSavedDescriptorBytes) {
  // In this style the statement runs in a new execution of the program, which inherits the path.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  constexpr const char* kPathVariable = "REPLAY_TEST_RECORDING";
  const char* inherited = std::getenv(kPathVariable);
  const std::string path =
      inherited != nullptr ? inherited : testing::TempDir() + "replay" + std::to_string(getpid());
  const kit::ScopedVariable pathVariable(kPathVariable, path);

  std::vector<kit::Binding> bindings;
  std::vector<Read> reads;
  for (const VkDescriptorType type : kPlainTypes) {
    reads.push_back({0, kit::countOf(bindings)});
    bindings.push_back({kit::countOf(bindings), type});
  }
  const kit::SetLayout layout(context(), bindings);
  kit::Descriptors descriptors(context(), {&layout});
  const auto describe = [&](const Scene& scene) {
    for (const kit::Binding& binding : bindings) {
      descriptors.write({0, binding.number}, scene.resource(binding.type));
    }
    Recording recording{scene.capture(), scene.address(), {}};
    std::memcpy(recording.descriptors.data(), descriptors.buffer().as().data(), layout.sizeBytes());
    return recording;
  };
  const auto captureAndExit = [&] {
    const Recording recording = describe(Scene(context(), 7));
    std::ofstream(path).write(reinterpret_cast<const char*>(&recording), sizeof(recording));
    _exit(0);
  };
  ASSERT_EXIT(captureAndExit(), testing::ExitedWithCode(0), "");
  Recording saved{};
  ASSERT_TRUE(std::ifstream(path).read(reinterpret_cast<char*>(&saved), sizeof(saved)));
  std::remove(path.c_str());

  // Objects that come first, capturable or not, take nothing that the replay needs.
  const Scene earlier(context(), 1);
  marked(kCombined, 2);
  const Scene replayed(context(), 7, saved.opaque);
  EXPECT_EQ(replayed.address(), saved.bufferAddress);
  std::memcpy(descriptors.buffer().as().data(), saved.descriptors.data(), layout.sizeBytes());
  EXPECT_EQ(Probe(context(), {&layout}, reads).run(descriptors), Values(reads.size(), 7));
  EXPECT_EQ(describe(replayed).descriptors, saved.descriptors);
}

TEST_P(Buffers, AnAddressThatCannotBeHadIsRefused) {
  kit::Owned memory = allocate(context(), 0);
  const uint64_t address = captureAddress(device(), memory);
  for (const uint64_t wanted :
       {address, address + 4096, address + 1, uint64_t{4096}, ~uint64_t{4095}}) {
    EXPECT_TRUE(isOneLineWith(captureStderr([&] {
                                EXPECT_EQ(resultOf([&] { allocate(context(), wanted); }),
                                          VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS);
                              }),
                              "capture address"));
  }
  memory = {};
  EXPECT_EQ(captureAddress(device(), allocate(context(), address)), address);
}

// Nothing is mapped after the newest capturable memory, so a read ahead of need would crash.
TEST_P(Buffers, AVariableCountIsNotReadPastTheBuffersEnd) {
  for (const VkDescriptorType type : {kStorage, kStorageImage}) {
    const kit::SetLayout layout(context(),
                                {{0, kStorage}, {1, type, 10000, kAllStages, kVariableCount}});
    const kit::Buffer output(context(), 4);
    const std::vector<std::byte> descriptor = bytesOf(kit::storageBuffer(output));
    const Scene scene(context(), 0);
    const kit::Pipeline pipeline = computePipeline(
        std::string(R"(
      layout(local_size_x = 16) in;
      layout(binding = 0) buffer Out { uint result; };
      layout(push_constant) uniform Constants { uint never; };)") +
            (type == kStorage ? "layout(binding = 1) buffer B { uint word; } far[10000];\n#define "
                                "FAR(i) far[i].word\n"
                              : "layout(binding = 1, r32ui) uniform uimage2D far[10000];\n#define "
                                "FAR(i) imageLoad(far[i], ivec2(0)).x\n") +
            R"(
      void main() {
        uint sum = 1;
        for (uint step = 0; step < never + 2; ++step) {
          if (gl_LocalInvocationIndex > 15 - never) sum += FAR(9999);
          if (never != 0) sum += FAR(9000 + never) + FAR(9998);
        }
        result = sum;
      })",
        {&layout});
    kit::submit(context(), [&](VkCommandBuffer commands) {
      vkCmdUpdateBuffer(commands, scene.resource(kStorage).buffer.buffer, 0, descriptor.size(),
                        descriptor.data());
      kit::fullBarrier(commands);
      pipeline.bind(commands);
      pipeline.push(commands, 0U);
      bindBuffers(commands, {bindingInfo(scene.address())});
      setOffset(commands, pipeline, 0, 0, 0);
      vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_EQ(output.read<uint32_t>(), Values{1});
  }
}

}  // namespace
}  // namespace tuff::test
