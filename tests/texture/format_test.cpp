// Formats, storage images, texel buffers and image layouts.
#include <bit>

#include "texture/probe.hpp"

namespace tuff::test {
namespace {

using Formats = TuffTest;

VkFormatFeatureFlags featuresOf(const kit::Context& context, VkFormat format) {
  VkFormatProperties properties{};
  vkGetPhysicalDeviceFormatProperties(context.physicalDevice(), format, &properties);
  return properties.optimalTilingFeatures;
}

// The first `count` texels of an image that is filled from `bytes`, as floats.
std::vector<Float4> fetch(const kit::Context& context, const kit::ImageDescription& description,
                          const std::vector<uint8_t>& bytes, size_t count,
                          const std::string& prefix = "") {
  const kit::Image image(context, description);
  image.upload(bytes);
  const auto sampler = kit::createSampler(context, kit::samplerInfo(VK_FILTER_NEAREST));
  return probe(context, "layout(binding = 2) uniform " + prefix + "sampler2D t;",
               "int w = textureSize(t, 0).x; result = vec4(texelFetch(t, ivec2(i % w, i / w), 0))",
               std::vector<Arguments>(count), {kit::combinedImage(image.view(), sampler)});
}

TEST_F(Formats, KnownBitsGiveKnownValues) {
  struct Case {
    VkFormat format;
    std::vector<uint8_t> bytes;
    Float4 value;
    const char* prefix = "";
  };
  const std::vector<Case> cases{
      {VK_FORMAT_R5G6B5_UNORM_PACK16, {0x21, 0xf8}, {1, 1 / 63.0F, 1 / 31.0F, 1}},
      {VK_FORMAT_B8G8R8_SNORM, {0x80, 0x7f, 0xff}, {-1 / 127.0F, 1, -1, 1}},
      {VK_FORMAT_A2B10G10R10_SINT_PACK32, {0xff, 0x07, 0x00, 0xa0}, {-1, 1, -512, -2}, "i"},
      {VK_FORMAT_R16G16B16_UINT, {1, 0, 0, 1, 255, 255}, {1, 256, 65535, 1}, "u"},
      {VK_FORMAT_R16G16_SFLOAT, {0x00, 0xc1, 0x01, 0x00}, {-2.5F, 0x1p-24F, 0, 1}},
      {VK_FORMAT_B10G11R11_UFLOAT_PACK32, {0xc0, 0x03, 0x20, 0x70}, {1, 2, 0.5F, 1}},
      {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {0x01, 0x06, 0x00, 0xb8}, {0.5F, 1.5F, 0, 1}},
      {VK_FORMAT_X8_D24_UNORM_PACK32, {0xff, 0xff, 0xff, 0x5a}, {1, 0, 0, 1}},
      {VK_FORMAT_R10X6_UNORM_PACK16, {0x7f, 0x00}, {1 / 1023.0F, 0, 0, 1}},
      // Red and blue, with the first texel a third of the way.
      {VK_FORMAT_BC1_RGB_UNORM_BLOCK, {0, 0xf8, 0x1f, 0, 2, 0, 0, 0}, {2 / 3.0F, 0, 1 / 3.0F, 1}},
      // Base 100 and multiplier 2, with a step of -3.
      {VK_FORMAT_EAC_R11_UNORM_BLOCK, {100, 0x20, 0, 0, 0, 0, 0, 0}, {756 / 2047.0F, 0, 0, 1}},
      // A reserved mode gives the error colour.
      {VK_FORMAT_ASTC_5x5_UNORM_BLOCK, std::vector<uint8_t>(16), {1, 0, 1, 1}},
  };
  for (const Case& which : cases) {
    EXPECT_EQ(fetch(context(), {which.format}, which.bytes, 1, which.prefix)[0], which.value)
        << "format " << which.format;
  }
}

TEST_F(Formats, EveryByteDecodesAccuratelyAndSurvivesBeingDrawn) {
  std::vector<uint8_t> bytes;
  std::vector<Float4> unorm;
  std::vector<Float4> srgb;
  for (int code = 0; code < 256; ++code) {
    bytes.insert(bytes.end(), 4, code);
    const float value = code / 255.0F;
    const float linear = code < 11 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    unorm.push_back({value, value, value, value});
    srgb.push_back({linear, linear, linear, value});
  }
  EXPECT_EQ(fetch(context(), {VK_FORMAT_R8G8B8A8_UNORM, 256}, bytes, 256), unorm);
  EXPECT_TRUE(areNear(fetch(context(), {VK_FORMAT_R8G8B8A8_SRGB, 256}, bytes, 256), srgb, 1e-4F));
  const kit::Buffer colors = kit::Buffer::from(context(), srgb);
  const DrawJob job{.fragment = R"(layout(binding = 0) readonly buffer Colors { vec4 colors[]; };
                                   layout(location = 0) out vec4 color;
                                   void main() { color = colors[int(gl_FragCoord.x)]; })",
                    .width = 256,
                    .height = 1,
                    .format = VK_FORMAT_R8G8B8A8_SRGB,
                    .resources = {kit::storageBuffer(colors)}};
  EXPECT_EQ(draw(context(), job).color.as<uint8_t>(), bytes);
}

// Peers differ from the exact values by a step or two of 8 bits.
TEST_F(Formats, RandomBlocksDecodeAsOnAPeer) {
  TUFF_SKIP_WITHOUT_PEER();
  kit::Random random(3);
  for (const VkFormat format :
       {VK_FORMAT_BC1_RGBA_UNORM_BLOCK, VK_FORMAT_BC2_UNORM_BLOCK, VK_FORMAT_BC3_UNORM_BLOCK,
        VK_FORMAT_BC4_UNORM_BLOCK, VK_FORMAT_BC5_SNORM_BLOCK, VK_FORMAT_BC6H_UFLOAT_BLOCK,
        VK_FORMAT_BC6H_SFLOAT_BLOCK, VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK,
        VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, VK_FORMAT_EAC_R11G11_SNORM_BLOCK}) {
    if (featuresOf(peer(), format) == 0) {
      continue;
    }
    const kit::ImageDescription description{format, 126, 127};
    const std::vector<uint8_t> bytes = randomBytes(random, 128 * 128);
    EXPECT_TRUE(areNear(fetch(context(), description, bytes, 126 * 127),
                        fetch(peer(), description, bytes, 126 * 127), 0.02F))
        << "format " << format;
  }
}

// Clears pack on the host and stores in generated code, so each checks the other.
TEST_F(Formats, StoresAndClearsGiveTheSameBits) {
  const std::vector<Arguments> colors{{{0.5F, -0.3F, 1.7F, 0.1F}},
                                      {{1e-6F, 70000, 0.99999F, -2}},
                                      {{0.3333F, 0.002F, 13.37F, 0.75F}}};
  for (const VkFormat format :
       {VK_FORMAT_R4G4B4A4_UNORM_PACK16, VK_FORMAT_A1R5G5B5_UNORM_PACK16, VK_FORMAT_R8_SNORM,
        VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_R16G16_SNORM,
        VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_B10G11R11_UFLOAT_PACK32}) {
    const kit::ImageDescription description{
        .format = format, .layers = 3, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY};
    const kit::Image stored(context(), description);
    const kit::Image cleared(context(), description);
    probe(context(), "layout(binding = 2) writeonly uniform image2DArray t;",
          "imageStore(t, ivec3(0, 0, i), p)", colors, {kit::storageImage(stored.view())});
    for (uint32_t layer = 0; layer < colors.size(); ++layer) {
      kit::submit(context(), [&](VkCommandBuffer commands) {
        const auto color = std::bit_cast<VkClearColorValue>(colors[layer].p);
        const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, layer, 1};
        vkCmdClearColorImage(commands, cleared.handle(), VK_IMAGE_LAYOUT_GENERAL, &color, 1,
                             &range);
      });
      EXPECT_EQ(stored.read<uint8_t>({0, layer}), cleared.read<uint8_t>({0, layer}))
          << "format " << format << ", colour " << layer;
    }
  }
}

TEST_F(Formats, StorageIsCheckedAgainstItsBounds) {
  const kit::Image image(context(), {VK_FORMAT_R32_UINT, 3, 2});
  image.upload(std::array{10U, 20U, 30U, 40U, 50U, 60U});
  const kit::Buffer buffer = kit::Buffer::from(context(), std::vector<uint16_t>{1, 2, 3, 4, 5, 6});
  // In the image, only the first two lie inside. In the buffer's range, the first and the last do.
  const std::vector<Arguments> places{{{1, 0}}, {{2, 1}}, {{3, 0}}, {{-1, 1}}, {{0, 2}}};
  EXPECT_EQ(probe(context(),
                  "layout(binding = 2, r32ui) uniform uimage2D t;"
                  "layout(binding = 3, rg16ui) uniform uimageBuffer b;",
                  "result = vec4(imageAtomicAdd(t, ivec2(p), 5), imageLoad(b, int(p.x)).xyw);"
                  "imageStore(b, int(p.x), uvec4(70000, i, 0, 0))",
                  places,
                  {kit::storageImage(image.view()),
                   kit::storageTexelBuffer(buffer, VK_FORMAT_R16G16_UINT, {0, 8})}),
            (std::vector<Float4>{
                {20, 3, 4, 1}, {60, 0, 0, 1}, {0, 0, 0, 1}, {0, 0, 0, 1}, {0, 1, 2, 1}}));
  EXPECT_EQ(image.read<uint32_t>(), (std::vector<uint32_t>{10, 25, 30, 40, 50, 65}));
  EXPECT_EQ(buffer.read<uint16_t>(), (std::vector<uint16_t>{65535, 4, 65535, 0, 5, 6}));
}

TEST_F(Formats, FloatTexelsAddAtomically) {
  const kit::Image image(context(), {VK_FORMAT_R32_SFLOAT, 2});
  image.upload(std::array{0.5F, -8.0F});
  EXPECT_EQ(probe(context(),
                  "\n#extension GL_EXT_shader_atomic_float : require\n"
                  "layout(binding = 2, r32f) uniform image2D t;",
                  "result.x = imageAtomicAdd(t, ivec2(p), q.x)",
                  {{{0}, {0.25F}}, {{1}, {3}}, {{2}, {1}}}, {kit::storageImage(image.view())}),
            (std::vector<Float4>{{0.5F}, {-8}, {0}}));
  EXPECT_EQ(image.read<float>(), (std::vector<float>{0.75F, -5}));
}

TEST_F(Formats, TheViewsFormatCountsOverTheDeclaredOne) {
  const kit::Image image(context(), {VK_FORMAT_R8G8_UNORM, 2});
  image.upload(std::array<uint8_t, 4>{1, 2, 255, 0});
  EXPECT_EQ(probe(context(), "layout(binding = 2, rgba32f) uniform image2D t;",
                  "result = imageLoad(t, ivec2(1, 0)); imageStore(t, ivec2(0), p)", {{{0.2F, 1}}},
                  {kit::storageImage(image.view())}),
            (std::vector<Float4>{{1, 0, 0, 1}}));
  EXPECT_EQ(image.read<uint8_t>(), (std::vector<uint8_t>{51, 255, 255, 0}));
}

TEST_F(Formats, ConvertsYcbcrToRgb) {
  constexpr VkFormat kFormat = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
  const VkSamplerYcbcrConversionCreateInfo conversionInfo{
      .sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
      .format = kFormat,
      .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601,
      .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW};
  const auto conversion = TUFF_CREATE(device(), SamplerYcbcrConversion, conversionInfo);
  const VkSamplerYcbcrConversionInfo chained{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO,
                                             nullptr, conversion};
  const kit::Image image(context(), {kFormat, 4, 2});
  // The luma of BT.601's red, white and black, and then the chroma of red and of grey.
  const kit::Buffer bytes = kit::Buffer::from(
      context(), std::vector<uint8_t>{81, 81, 235, 235, 81, 81, 16, 16, 90, 240, 128, 128});
  const std::array<VkBufferImageCopy, 2> planes{
      {{0, 0, 0, {VK_IMAGE_ASPECT_PLANE_0_BIT, 0, 0, 1}, {}, {4, 2, 1}},
       {8, 0, 0, {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, {}, {2, 1, 1}}}};
  kit::submit(context(), [&](VkCommandBuffer commands) {
    vkCmdCopyBufferToImage(commands, bytes.handle(), image.handle(), VK_IMAGE_LAYOUT_GENERAL, 2,
                           planes.data());
  });
  VkImageViewCreateInfo viewInfo = image.viewInfo();
  VkSamplerCreateInfo info =
      kit::samplerInfo(VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
  viewInfo.pNext = info.pNext = &chained;
  const auto view = image.createView(viewInfo);
  const auto sampler = kit::createSampler(context(), info);
  EXPECT_TRUE(areNear(
      probe(context(), "layout(binding = 2) uniform sampler2D t;",
            "result = textureLod(t, p.xy, 0)", {{{0.1F, 0.2F}}, {{0.9F, 0.2F}}, {{0.9F, 0.8F}}},
            {kit::combinedImage(view, sampler)}),
      {{1, 0, 0, 1}, {1, 1, 1, 1}, {0, 0, 0, 1}}, 0.005F));
}

VkImageCreateInfo mipChainInfo(VkFormat format, VkExtent3D extent) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .imageType = extent.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = extent,
          .mipLevels = static_cast<uint32_t>(
              std::bit_width(std::max({extent.width, extent.height, extent.depth}))),
          .arrayLayers = extent.depth > 1 ? 1U : 2U,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .tiling = VK_IMAGE_TILING_LINEAR,
          .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
}

TEST_F(Formats, LevelsNeverOverlapAndWasteLittle) {
  kit::Random random(4);
  std::vector<VkExtent3D> extents{{4096, 1, 1}, {1, 4095, 1}, {1, 1, 2047}, {1024, 1024, 1}};
  const auto side = [&] { return 1 + random.below(1U << random.below(9)); };
  while (extents.size() < 300) {
    extents.push_back({side(), side(), random.below(2) == 0 ? side() : 1});
  }
  for (const VkExtent3D extent : extents) {
    for (const VkFormat format : {VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_ASTC_10x6_UNORM_BLOCK}) {
      const VkImageCreateInfo info = mipChainInfo(format, extent);
      const auto image = TUFF_CREATE(device(), Image, info);
      VkDeviceSize endBytes = 0;
      for (uint32_t index = 0; index < info.mipLevels * info.arrayLayers; ++index) {
        const VkImageSubresource subresource{VK_IMAGE_ASPECT_COLOR_BIT, index % info.mipLevels,
                                             index / info.mipLevels};
        VkSubresourceLayout layout{};
        vkGetImageSubresourceLayout(device(), image, &subresource, &layout);
        ASSERT_GE(layout.offset, endBytes) << extent.width << "x" << extent.height;
        endBytes = layout.offset + layout.size;
      }
      VkMemoryRequirements requirements{};
      vkGetImageMemoryRequirements(device(), image, &requirements);
      EXPECT_GE(requirements.size, endBytes);
      if (extent.width == 1024 && format == VK_FORMAT_R8G8B8_UNORM) {
        EXPECT_LT(requirements.size, 1024 * 1024 * 3 * 2 * 1.34);
      }
    }
  }
}

TEST_F(Formats, AnImageThatCannotExistGetsAnErrorAndOneLine) {
  for (const VkExtent3D extent : {VkExtent3D{0, 4, 1}, {1 << 20, 1, 1}, {2048, 2048, 2048}}) {
    const VkImageCreateInfo info = mipChainInfo(VK_FORMAT_R8G8B8A8_UNORM, extent);
    VkImage image = VK_NULL_HANDLE;
    const std::string said = captureStderr([&] {
      EXPECT_EQ(vkCreateImage(device(), &info, nullptr, &image), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    });
    EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), 1) << said;
  }
}

}  // namespace
}  // namespace tuff::test
