// Fills, clears, copies, blits and resolves, against values worked out on the host.
#include <algorithm>
#include <cmath>
#include <random>

#include "api/vulkan.hpp"
#include "passes/canvas.hpp"

namespace tuff::test {
namespace {

using ByteVector = std::vector<uint8_t>;

constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

class TransferTest : public TuffTest {
protected:
  // From `least` to `most`, both included.
  uint32_t pick(uint32_t least, uint32_t most) { return least + random_() % (most - least + 1); }

  ByteVector noise(size_t sizeBytes) {
    ByteVector bytes(sizeBytes);
    std::generate(bytes.begin(), bytes.end(), [&] { return random_() >> 8; });
    return bytes;
  }

  // Slices are layers or depth, as the view type says.
  kit::Image stack(VkFormat format, VkExtent3D size, VkImageViewType type) {
    const bool isVolume = type == VK_IMAGE_VIEW_TYPE_3D;
    return {context(),
            {.format = format,
             .width = size.width * 2,
             .height = size.height * 2,
             .depth = isVolume ? size.depth * 2 : 1,
             .layers = isVolume ? 1 : size.depth,
             .mipLevels = 2,
             .viewType = type,
             .usage = VK_IMAGE_USAGE_SAMPLED_BIT}};
  }

  // A box in the second level of a `stack`.
  static VkBufferImageCopy boxIn(const kit::Image& image, VkOffset3D at, VkExtent3D size) {
    if (image.description().viewType == VK_IMAGE_VIEW_TYPE_3D) {
      return {0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 0, 1}, at, size};
    }
    return {0,
            0,
            0,
            {VK_IMAGE_ASPECT_COLOR_BIT, 1, static_cast<uint32_t>(at.z), size.depth},
            {at.x, at.y, 0},
            {size.width, size.height, 1}};
  }

  VkOffset3D place(VkExtent3D box, VkExtent3D within) {
    return {static_cast<int32_t>(pick(0, within.width - box.width)),
            static_cast<int32_t>(pick(0, within.height - box.height)),
            static_cast<int32_t>(pick(0, within.depth - box.depth))};
  }

  template <class Texel, class Source>
  std::vector<Texel> blitRow(VkFormat from, const std::vector<Source>& texels, VkFormat to,
                             uint32_t width, VkFilter filter = VK_FILTER_NEAREST) {
    const kit::Image source(context(), {.format = from, .width = kit::countOf(texels)});
    const kit::Image destination(context(), {.format = to, .width = width});
    source.upload(texels);
    const VkImageBlit region{kColor,
                             {{}, {static_cast<int32_t>(texels.size()), 1, 1}},
                             kColor,
                             {{}, {static_cast<int32_t>(width), 1, 1}}};
    kit::submit(context(), [&](VkCommandBuffer commands) {
      vkCmdBlitImage(commands, source.handle(), kGeneral, destination.handle(), kGeneral, 1,
                     &region, filter);
    });
    return destination.read<Texel>();
  }

private:
  std::mt19937 random_{7};
};

size_t indexOf(VkOffset3D at, VkExtent3D size, uint32_t x, uint32_t y, uint32_t z) {
  return (size_t{at.z + z} * size.height + at.y + y) * size.width + at.x + x;
}

template <class Run>
void forEachTexel(VkExtent3D size, const Run& run) {
  for (uint32_t index = 0; index < size.width * size.height * size.depth; ++index) {
    run(index % size.width, index / size.width % size.height, index / size.width / size.height);
  }
}

TEST_F(TransferTest, BuffersAreFilledUpdatedAndCopiedExactly) {
  constexpr size_t kSizeBytes = 1'500'003;
  const ByteVector input = noise(kSizeBytes);
  const auto source = kit::Buffer::from(context(), input);
  const kit::Buffer destination(context(), kSizeBytes);
  const VkBufferCopy region{3, 101, 700'001};
  kit::submit(context(), [&](VkCommandBuffer commands) {
    vkCmdFillBuffer(commands, destination.handle(), 8, VK_WHOLE_SIZE, 0x04030201);
    kit::fullBarrier(commands);
    vkCmdCopyBuffer(commands, source.handle(), destination.handle(), 1, &region);
    ByteVector update{9, 8, 7, 6};
    vkCmdUpdateBuffer(commands, destination.handle(), 12, 4, update.data());
    update[0] = 0;
  });
  ByteVector expected(kSizeBytes);
  for (size_t at = 8; at < kSizeBytes - 3; ++at) {
    expected[at] = at / 4 == 3 ? 9 - at % 4 : 1 + at % 4;
  }
  std::copy_n(&input[3], region.size, &expected[101]);
  EXPECT_TRUE(destination.read<uint8_t>() == expected);
}

// A random box goes from a padded buffer to an image, on to another image, and out again.
TEST_F(TransferTest, RandomBoxesSurviveEveryKindOfCopy) {
  const std::array formats{VK_FORMAT_R8_UINT, VK_FORMAT_R5G6B5_UNORM_PACK16,
                           VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R16G16B16A16_UINT,
                           VK_FORMAT_R32G32B32A32_UINT};
  const std::array types{VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_3D};
  for (uint32_t round = 0; round < 40; ++round) {
    const VkFormat format = formats[round % formats.size()];
    const size_t texelBytes = kit::texelSizeBytes(format);
    const uint32_t limit = round % 20 == 19 ? 150 : 20;
    const VkExtent3D box{pick(limit / 2, limit), pick(limit / 2, limit), pick(1, 3)};
    const VkExtent3D size{box.width + pick(0, 2), box.height + pick(0, 2), box.depth + pick(0, 2)};
    const VkExtent3D padded{box.width + pick(0, 2), box.height + pick(0, 2), box.depth};
    const kit::Image first = stack(format, size, types[pick(0, 1)]);
    const kit::Image second = stack(format, size, types[pick(0, 1)]);
    const ByteVector input = noise((indexOf({}, padded, 0, 0, box.depth) + 4) * texelBytes);
    ByteVector expected = noise(indexOf({}, size, 0, 0, size.depth) * texelBytes);
    const auto source = kit::Buffer::from(context(), input);
    const auto result = kit::Buffer::from(context(), expected);

    const VkOffset3D at = place(box, size);
    VkBufferImageCopy in = boxIn(first, place(box, size), box);
    in.bufferOffset = 4 * texelBytes;
    in.bufferRowLength = padded.width;
    in.bufferImageHeight = padded.height;
    const VkBufferImageCopy to = boxIn(second, at, box);
    const VkImageCopy across{
        in.imageSubresource,
        in.imageOffset,
        to.imageSubresource,
        to.imageOffset,
        {box.width, box.height, std::max(in.imageExtent.depth, to.imageExtent.depth)}};
    const VkBufferImageCopy whole = boxIn(second, {}, size);
    kit::submit(context(), [&](VkCommandBuffer commands) {
      vkCmdCopyBufferToImage(commands, source.handle(), first.handle(), kGeneral, 1, &in);
      vkCmdCopyBufferToImage(commands, result.handle(), second.handle(), kGeneral, 1, &whole);
      kit::fullBarrier(commands);
      vkCmdCopyImage(commands, first.handle(), kGeneral, second.handle(), kGeneral, 1, &across);
      kit::fullBarrier(commands);
      vkCmdCopyImageToBuffer(commands, second.handle(), kGeneral, result.handle(), 1, &whole);
    });
    forEachTexel(box, [&](uint32_t x, uint32_t y, uint32_t z) {
      std::copy_n(&input[(4 + indexOf({}, padded, x, y, z)) * texelBytes], texelBytes,
                  &expected[indexOf(at, size, x, y, z) * texelBytes]);
    });
    ASSERT_TRUE(result.read<uint8_t>() == expected) << "round " << round;
  }
}

TEST_F(TransferTest, ClearsReachOnlyTheirLevelsLayersAndAspects) {
  const kit::Image color = stack(VK_FORMAT_B8G8R8A8_SRGB, {13, 1, 3}, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
  const kit::Image depthStencil(context(), {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 2});
  const kit::Image depthStencilCopy(context(), depthStencil.description());
  kit::submit(context(), [&](VkCommandBuffer commands) {
    const auto clearColor = [&](VkClearColorValue value, VkImageSubresourceRange range) {
      vkCmdClearColorImage(commands, color.handle(), kGeneral, &value, 1, &range);
      kit::fullBarrier(commands);
    };
    clearColor({}, color.wholeRange());
    clearColor({{0.5F, 2, -1, 0.25F}}, {VK_IMAGE_ASPECT_COLOR_BIT, 1, VK_REMAINING_MIP_LEVELS, 1,
                                        VK_REMAINING_ARRAY_LAYERS});
    const auto clearAspects = [&](VkClearDepthStencilValue value, VkImageAspectFlags aspects) {
      const VkImageSubresourceRange range{aspects, 0, 1, 0, 1};
      vkCmdClearDepthStencilImage(commands, depthStencil.handle(), kGeneral, &value, 1, &range);
      kit::fullBarrier(commands);
    };
    const VkImageSubresourceLayers both{depthStencil.wholeRange().aspectMask, 0, 0, 1};
    clearAspects({0.25F, 1}, both.aspectMask);
    clearAspects({0.75F, 0x1234}, VK_IMAGE_ASPECT_STENCIL_BIT);
    const VkImageCopy region{both, {}, both, {}, {2, 1, 1}};
    vkCmdCopyImage(commands, depthStencil.handle(), kGeneral, depthStencilCopy.handle(), kGeneral,
                   1, &region);
  });
  EXPECT_EQ(color.read<Rgba8>({0, 2}), std::vector<Rgba8>(52));
  EXPECT_EQ(color.read<Rgba8>({1, 0}), std::vector<Rgba8>(13));
  EXPECT_EQ(color.read<Rgba8>({1, 2}), std::vector(13, Rgba8{0, 255, 188, 64}));
  EXPECT_EQ(depthStencilCopy.read<float>(), std::vector(2, 0.25F));
  EXPECT_EQ(depthStencilCopy.read<uint8_t>({.aspect = VK_IMAGE_ASPECT_STENCIL_BIT}),
            ByteVector(2, 0x34));
}

// The weight of source texel `index` in destination texel `at`, along one axis.
double blitWeight(uint32_t index, uint32_t at, std::array<int32_t, 4> ends, uint32_t sourceSize,
                  VkFilter filter) {
  const auto [sourceFrom, sourceTo, from, to] = ends;
  const double u = (at + 0.5 - from) * (sourceTo - sourceFrom) / (to - from) + sourceFrom;
  if (filter == VK_FILTER_NEAREST) {
    return std::floor(u) == index ? 1 : 0;
  }
  return std::max(0.0, 1 - std::abs(std::clamp(u - 0.5, 0.0, sourceSize - 1.0) - index));
}

TEST_F(TransferTest, RandomBlitsScaleAndMirrorInThreeDimensions) {
  for (uint32_t round = 0; round < 30; ++round) {
    const VkFilter filter = round % 2 == 0 ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    const VkExtent3D from{pick(1, 6), pick(1, 4), pick(1, 3)};
    const VkExtent3D to{round < 2 ? 700 : pick(1, 9), pick(1, 5), pick(1, 3)};
    const auto volume = [&](VkFormat format, VkExtent3D size) {
      return kit::Image(context(), {format, size.width, size.height, size.depth, 1, 1,
                                    VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_VIEW_TYPE_3D});
    };
    const kit::Image source = volume(VK_FORMAT_R8_UNORM, from);
    const kit::Image destination = volume(VK_FORMAT_R32_SFLOAT, to);
    const ByteVector input = noise(indexOf({}, from, 0, 0, from.depth));
    source.upload(input);
    const auto pickEnds = [&](uint32_t sourceSize, uint32_t size) {
      const uint32_t begin = pick(0, sourceSize - 1);
      std::array ends{static_cast<int32_t>(begin),
                      static_cast<int32_t>(pick(begin + 1, sourceSize)), 0,
                      static_cast<int32_t>(size)};
      std::swap(ends[0], ends[pick(0, 1)]);
      std::swap(ends[2], ends[pick(2, 3)]);
      return ends;
    };
    const std::array x = pickEnds(from.width, to.width);
    const std::array y = pickEnds(from.height, to.height);
    const std::array z = pickEnds(from.depth, to.depth);
    const VkImageBlit region{kColor,
                             {{x[0], y[0], z[0]}, {x[1], y[1], z[1]}},
                             kColor,
                             {{x[2], y[2], z[2]}, {x[3], y[3], z[3]}}};
    kit::submit(context(), [&](VkCommandBuffer commands) {
      vkCmdBlitImage(commands, source.handle(), kGeneral, destination.handle(), kGeneral, 1,
                     &region, filter);
    });
    const std::vector<float> result = destination.read<float>();
    double worst = 0;
    forEachTexel(to, [&](uint32_t i, uint32_t j, uint32_t k) {
      double expected = 0;
      forEachTexel(from, [&](uint32_t u, uint32_t v, uint32_t w) {
        expected +=
            input[indexOf({}, from, u, v, w)] / 255.0 * blitWeight(u, i, x, from.width, filter) *
            blitWeight(v, j, y, from.height, filter) * blitWeight(w, k, z, from.depth, filter);
      });
      worst = std::max(worst, std::abs(result[indexOf({}, to, i, j, k)] - expected));
    });
    ASSERT_LT(worst, 1e-5) << "round " << round;
  }
}

TEST_F(TransferTest, BlitsConvertBetweenFormats) {
  const std::vector<Rgba8> ends{{0, 255, 0, 0}, {255, 255, 0, 255}};
  EXPECT_EQ(
      blitRow<Rgba8>(VK_FORMAT_R8G8B8A8_SRGB, ends, VK_FORMAT_B8G8R8A8_SRGB, 1, VK_FILTER_LINEAR),
      (std::vector<Rgba8>{{0, 255, 188, 128}}));
  EXPECT_EQ(
      blitRow<Rgba8>(VK_FORMAT_R32_SINT, std::vector{-500, 500, -3}, VK_FORMAT_R8G8B8A8_SINT, 3),
      (std::vector<Rgba8>{{128, 0, 0, 1}, {127, 0, 0, 1}, {253, 0, 0, 1}}));
  EXPECT_EQ(blitRow<uint16_t>(VK_FORMAT_R32_UINT, std::vector{7U, ~0U}, VK_FORMAT_R16_UINT, 4),
            (std::vector<uint16_t>{7, 7, 0xffff, 0xffff}));
}

TEST_F(TransferTest, CompressedBlocksAreCopiedWholeAndBlittedByTexel) {
  // Two BC1 blocks, all red and all blue. The image ends halfway through the second.
  const Row words{0xf800, 0, 0x001f, 0};
  const kit::Image blocks(context(), {.format = VK_FORMAT_R32G32_UINT, .width = 2});
  const kit::Image compressed(context(),
                              {.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 6, .height = 3});
  const kit::Image destination(context(), {.width = 3});
  blocks.upload(words);
  kit::submit(context(), [&](VkCommandBuffer commands) {
    const VkImageCopy copy{kColor, {}, kColor, {}, {2, 1, 1}};
    vkCmdCopyImage(commands, blocks.handle(), kGeneral, compressed.handle(), kGeneral, 1, &copy);
    kit::fullBarrier(commands);
    const VkImageBlit region{kColor, {{3, 0, 0}, {6, 3, 1}}, kColor, {{}, {2, 1, 1}}};
    vkCmdBlitImage(commands, compressed.handle(), kGeneral, destination.handle(), kGeneral, 1,
                   &region, VK_FILTER_LINEAR);
  });
  const std::vector<Rgba8> result = destination.read<Rgba8>();
  EXPECT_EQ(result[0], (Rgba8{191, 0, 64, 255}));
  EXPECT_EQ(result[1], (Rgba8{0, 0, 255, 255}));
}

TEST_F(TransferTest, EncodingToSrgbIsCorrectlyRounded) {
  std::vector<float> linear{-1, 2};
  std::vector<uint8_t> expected{0, 255};
  for (uint32_t step = 1; step < 255 * 8; step += 2) {
    const double code = step / 8.0;
    const double value = code / 255;
    linear.push_back(value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4));
    expected.push_back(std::lround(code));
  }
  ByteVector reds;
  for (const Rgba8 texel :
       blitRow<Rgba8>(VK_FORMAT_R32_SFLOAT, linear, VK_FORMAT_R8G8B8A8_SRGB, linear.size())) {
    reds.push_back(texel[0]);
  }
  EXPECT_EQ(reds, expected);
}

TEST_F(TransferTest, AResolveMovesItsRegion) {
  const kit::Image samples(context(), {.width = 40, .samples = VK_SAMPLE_COUNT_4_BIT});
  const kit::Image resolved(context(), {.width = 40});
  resolved.upload(std::vector<Rgba8>(40));
  kit::submit(context(), [&](VkCommandBuffer commands) {
    const VkClearColorValue value{{1, 0.2F, 0, 1}};
    const VkImageSubresourceRange range = samples.wholeRange();
    vkCmdClearColorImage(commands, samples.handle(), kGeneral, &value, 1, &range);
    kit::fullBarrier(commands);
    const VkImageResolve region{kColor, {1, 0, 0}, kColor, {30, 0, 0}, {9, 1, 1}};
    vkCmdResolveImage(commands, samples.handle(), kGeneral, resolved.handle(), kGeneral, 1,
                      &region);
  });
  std::vector<Rgba8> expected(40);
  std::fill_n(&expected[30], 9, Rgba8{255, 51, 0, 255});
  EXPECT_EQ(resolved.read<Rgba8>(), expected);
}

TEST_F(TransferTest, TheHostCopiesWithoutACommandBuffer) {
  const kit::ImageDescription description{.format = VK_FORMAT_R32_UINT,
                                          .width = 3,
                                          .height = 2,
                                          .usage = VK_IMAGE_USAGE_HOST_TRANSFER_BIT};
  const kit::Image first(context(), description);
  const kit::Image second(context(), description);
  second.upload(Row(6, 9));
  const auto call = [&]<class Info>(const char* name, const Info& info) {
    using Function = VkResult (*)(VkDevice, const Info*);
    EXPECT_EQ(reinterpret_cast<Function>(context().function(name))(device(), &info), VK_SUCCESS);
  };
  const Row padded{1, 2, 3, 0, 4, 5, 6};
  const VkMemoryToImageCopy in{
      VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY, nullptr, padded.data(), 4, 0, kColor, {}, {3, 2, 1}};
  call("vkCopyMemoryToImageEXT",
       VkCopyMemoryToImageInfo{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, 0,
                               first.handle(), kGeneral, 1, &in});
  const VkImageCopy2 across{
      VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, kColor, {1, 0, 0}, kColor, {}, {2, 2, 1}};
  call("vkCopyImageToImageEXT",
       VkCopyImageToImageInfo{VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO, nullptr, 0,
                              first.handle(), kGeneral, second.handle(), kGeneral, 1, &across});
  Row result(6);
  const VkImageToMemoryCopy out{
      VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY, nullptr, result.data(), 0, 0, kColor, {}, {3, 2, 1}};
  call("vkCopyImageToMemoryEXT",
       VkCopyImageToMemoryInfo{VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO, nullptr, 0,
                               second.handle(), kGeneral, 1, &out});
  EXPECT_EQ(result, (Row{2, 3, 9, 5, 6, 9}));
}

TEST_F(TransferTest, ARegionBeyondItsResourceIsAnErrorWithACause) {
  const kit::Image image(context(), {.width = 4, .height = 4});
  const kit::Buffer buffer(context(), 64);
  const auto expectComplaint = [&](const VkBufferImageCopy& region, const char* cause) {
    const auto record = [&](VkCommandBuffer commands) {
      vkCmdCopyImageToBuffer(commands, image.handle(), kGeneral, buffer.handle(), 1, &region);
    };
    const std::string text = captureStderr(
        [&] { EXPECT_EQ(resultOf([&] { kit::submit(context(), record); }), VK_ERROR_UNKNOWN); });
    EXPECT_NE(text.find(cause), std::string::npos) << text;
  };
  expectComplaint({4, 0, 0, kColor, {}, {4, 4, 1}}, "beyond a buffer of 64 bytes");
  expectComplaint({0, 0, 0, kColor, {1, 0, 0}, {4, 1, 1}}, "beyond a level of 4x4x1");
  expectComplaint({0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 1, 0, 1}, {}, {1, 1, 1}},
                  "beyond an image");
}

}  // namespace
}  // namespace tuff::test
