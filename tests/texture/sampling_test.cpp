// Sampling, against a sampler that follows the specification's formulas in double precision.
#include <bit>
#include <limits>

#include "texture/probe.hpp"

namespace tuff::test {
namespace {

using Double4 = std::array<double, 4>;

// Random 8-bit texels, in an image and on the host.
class Texture {
public:
  Texture(const kit::Context& context, const kit::ImageDescription& description,
          kit::Random& random)
      : image(context, description),
        channels_(description.format == VK_FORMAT_R8_UNORM     ? 1
                  : description.format == VK_FORMAT_R8G8_UNORM ? 2
                                                               : 4) {
    for (uint32_t level = 0; level < description.mipLevels; ++level) {
      const auto [width, height, depth] = image.extent(level);
      for (uint32_t layer = 0; layer < description.layers; ++layer) {
        texels_.push_back(randomBytes(random, width * height * depth * channels_));
        image.upload(texels_.back(), {level, layer});
      }
    }
  }

  Double4 texel(uint32_t level, uint32_t layer, std::array<int, 3> at) const {
    const auto [width, height, depth] = image.extent(level);
    const auto& bytes = texels_[level * image.description().layers + layer];
    Double4 color{0, 0, 0, 1};
    for (uint32_t channel = 0; channel < channels_; ++channel) {
      color[channel] =
          bytes[((at[2] * height + at[1]) * width + at[0]) * channels_ + channel] / 255.0;
      if (image.description().format == VK_FORMAT_R8G8B8A8_SRGB && channel < 3) {
        const double code = color[channel];
        color[channel] = code <= 0.04045 ? code / 12.92 : std::pow((code + 0.055) / 1.055, 2.4);
      }
    }
    return color;
  }

  // With an opaque white border.
  Float4 sample(const VkSamplerCreateInfo& sampler, Float4 p, double lod, int offset = 0) const {
    lod = std::clamp<double>(lod + sampler.mipLodBias, sampler.minLod, sampler.maxLod);
    double level = std::clamp(lod, 0.0, image.description().mipLevels - 1.0);
    if (sampler.mipmapMode == VK_SAMPLER_MIPMAP_MODE_NEAREST) {
      level = std::ceil(level + 0.5) - 1;
    }
    const VkFilter filter = lod <= 0 ? sampler.magFilter : sampler.minFilter;
    const Double4 finer = filterLevel(sampler, filter, std::floor(level), p, offset);
    const Double4 coarser = filterLevel(sampler, filter, std::ceil(level), p, offset);
    Float4 color{};
    for (size_t channel = 0; channel < color.size(); ++channel) {
      color[channel] = std::lerp(finer[channel], coarser[channel], level - std::floor(level));
    }
    return color;
  }

  uint32_t axisCount() const {
    const VkImageViewType type = image.description().viewType;
    return type == VK_IMAGE_VIEW_TYPE_1D ? 1 : type == VK_IMAGE_VIEW_TYPE_3D ? 3 : 2;
  }

  kit::Image image;

private:
  static int wrap(VkSamplerAddressMode mode, int index, int size) {
    const auto mirror = [](int value) { return value >= 0 ? value : -(1 + value); };
    const auto modulo = [](int value, int period) { return (value % period + period) % period; };
    switch (mode) {
      case VK_SAMPLER_ADDRESS_MODE_REPEAT:
        return modulo(index, size);
      case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT:
        return size - 1 - mirror(modulo(index, 2 * size) - size);
      case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE:
        return std::clamp(index, 0, size - 1);
      case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER:
        return index < size ? index : -1;
      default:
        return std::min(mirror(index), size - 1);
    }
  }

  Double4 filterLevel(const VkSamplerCreateInfo& sampler, VkFilter filter, uint32_t level, Float4 p,
                      int offset) const {
    const auto sizes = std::bit_cast<std::array<int, 3>>(image.extent(level));
    const std::array modes{sampler.addressModeU, sampler.addressModeV, sampler.addressModeW};
    const uint32_t layer = std::clamp(std::rint(p[2]), 0.0F, image.description().layers - 1.0F);
    const bool isLinear = filter == VK_FILTER_LINEAR;
    Double4 sum{};
    for (uint32_t corner = 0; corner < (isLinear ? 1U << axisCount() : 1); ++corner) {
      std::array<int, 3> at{};
      double weight = 1;
      for (uint32_t axis = 0; axis < axisCount(); ++axis) {
        const double u = double{p[axis]} * sizes[axis] + offset - (isLinear ? 0.5 : 0);
        const int side = corner >> axis & 1;
        at[axis] = wrap(modes[axis], static_cast<int>(std::floor(u)) + side, sizes[axis]);
        weight *= isLinear ? 1 - std::abs(u - std::floor(u) - side) : 1;
      }
      const bool isBorder = std::min({at[0], at[1], at[2]}) < 0;
      const Double4 color = isBorder
                                ? Double4{1, channels_ > 1 ? 1.0 : 0, channels_ > 2 ? 1.0 : 0, 1}
                                : texel(level, layer, at);
      for (size_t channel = 0; channel < sum.size(); ++channel) {
        sum[channel] += weight * color[channel];
      }
    }
    return sum;
  }

  uint32_t channels_;
  std::vector<std::vector<uint8_t>> texels_;
};

// Weights have eight bits, on each of up to three axes and between levels.
constexpr float kFilterTolerance = 4.0F / 512;

// Coordinates in `p` and a level of detail in `q.x`, clear of every tie between texels or levels.
std::vector<Arguments> randomPoints(kit::Random& random, size_t count) {
  std::vector<Arguments> points(count);
  for (Arguments& point : points) {
    for (float& coordinate : point.p) {
      coordinate = (random.below(5 * 1024) + 0.5F) / 1024 - 2;
    }
    point.q[0] = (random.below(6 * 16) + 0.5F) / 16 - 1;
  }
  return points;
}

VkSamplerCreateInfo randomSampler(kit::Random& random) {
  VkSamplerCreateInfo info = kit::samplerInfo();
  info.magFilter = static_cast<VkFilter>(random.below(2));
  info.minFilter = static_cast<VkFilter>(random.below(2));
  info.mipmapMode = static_cast<VkSamplerMipmapMode>(random.below(2));
  for (VkSamplerAddressMode* mode : {&info.addressModeU, &info.addressModeV, &info.addressModeW}) {
    *mode = static_cast<VkSamplerAddressMode>(random.below(5));
  }
  info.mipLodBias = random.below(3) * 0.75F - 0.75F;
  info.minLod = random.below(4) == 0 ? 1.25F : 0;
  info.maxLod = random.below(4) == 0 ? 2.25F : VK_LOD_CLAMP_NONE;
  info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
  return info;
}

kit::ImageDescription randomImage(kit::Random& random, VkImageViewType type) {
  constexpr std::array kFormats{VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,
                                VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8_UNORM};
  return {.format = kFormats[random.below(kFormats.size())],
          .width = 8 + random.below(20),
          .height = type == VK_IMAGE_VIEW_TYPE_1D ? 1 : 1 + random.below(20),
          .depth = type == VK_IMAGE_VIEW_TYPE_3D ? 1 + random.below(9) : 1,
          .layers = type == VK_IMAGE_VIEW_TYPE_2D_ARRAY ? 3U : 1U,
          .mipLevels = 1 + random.below(4),
          .viewType = type,
          .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
}

std::string samplerAt2(const std::string& type) {
  return "layout(binding = 2) uniform " + type + " t;";
}

class Sampling : public TuffTest {
protected:
  std::vector<Float4> sample(const kit::Image& image, const VkSamplerCreateInfo& info,
                             const std::string& type, const std::string& expression,
                             const std::vector<Arguments>& points) {
    const auto sampler = kit::createSampler(context(), info);
    return probe(context(), samplerAt2(type), "result = vec4(" + expression + ")", points,
                 {kit::combinedImage(image.view(), sampler)});
  }

  kit::Random random{1};
};

TEST_F(Sampling, FollowsTheFormulasForRandomImagesAndSamplers) {
  struct Case {
    VkImageViewType viewType;
    const char* type;
    const char* expression;
    int offset;
  };
  const std::vector<Case> cases{
      {VK_IMAGE_VIEW_TYPE_1D, "sampler1D", "textureLod(t, p.x, q.x)", 0},
      {VK_IMAGE_VIEW_TYPE_2D, "sampler2D", "textureLod(t, p.xy, q.x)", 0},
      {VK_IMAGE_VIEW_TYPE_2D, "sampler2D", "textureLodOffset(t, p.xy, q.x, ivec2(-7))", -7},
      {VK_IMAGE_VIEW_TYPE_2D, "sampler2D",
       "textureGrad(t, p.xy, vec2(0), vec2(0.6, 0.8) * exp2(q.x) / textureSize(t, 0))", 0},
      {VK_IMAGE_VIEW_TYPE_2D_ARRAY, "sampler2DArray", "textureLod(t, p.xyz, q.x)", 0},
      {VK_IMAGE_VIEW_TYPE_3D, "sampler3D", "textureLodOffset(t, p.xyz, q.x, ivec3(3))", 3},
  };
  for (size_t round = 0; round < 4 * cases.size(); ++round) {
    const Case& which = cases[round % cases.size()];
    const Texture texture(context(), randomImage(random, which.viewType), random);
    const VkSamplerCreateInfo info = randomSampler(random);
    const std::vector<Arguments> points = randomPoints(random, 300);
    std::vector<Float4> expected(points.size());
    std::transform(points.begin(), points.end(), expected.begin(), [&](const Arguments& point) {
      return texture.sample(info, point.p, point.q[0], which.offset);
    });
    EXPECT_TRUE(areNear(sample(texture.image, info, which.type, which.expression, points), expected,
                        kFilterTolerance))
        << "round " << round << ": " << which.expression;
  }
}

// Most of them share their keys and differ in size and bias, and the rest differ in everything.
TEST_F(Sampling, EachLaneUsesItsOwnImageAndSampler) {
  constexpr size_t kCount = 12;
  std::vector<Texture> textures;
  std::vector<VkSamplerCreateInfo> infos;
  std::vector<kit::Owned<VkSampler>> samplers;
  std::vector<kit::Resource> resources;
  for (size_t index = 0; index < kCount; ++index) {
    kit::ImageDescription description = randomImage(random, VK_IMAGE_VIEW_TYPE_2D);
    infos.push_back(index % 4 == 0 ? randomSampler(random) : kit::samplerInfo());
    infos.back().mipLodBias = index * 0.125F;
    description.format = index % 4 == 0 ? description.format : VK_FORMAT_R8G8B8A8_UNORM;
    textures.emplace_back(context(), description, random);
    samplers.push_back(kit::createSampler(context(), infos.back()));
    resources.push_back(kit::combinedImage(textures.back().image.view(), samplers.back()));
  }
  std::vector<Arguments> points = randomPoints(random, 500);
  std::vector<Float4> expected;
  for (Arguments& point : points) {
    const uint32_t index = expected.size() < 64 ? expected.size() / 24 : random.below(kCount);
    point.q[1] = index;
    expected.push_back(textures[index].sample(infos[index], point.p, point.q[0]));
  }
  EXPECT_TRUE(areNear(
      probe(context(), "layout(binding = 2) uniform sampler2D t[12];",
            "result = textureLod(t[nonuniformEXT(int(q.y))], p.xy, q.x)", points, {resources}),
      expected, kFilterTolerance));
}

// Whole vectors of centres, of magnified points and of minified ones take different ways.
TEST_F(Sampling, LanesThatAgreeGiveTheSameValues) {
  const Texture texture(context(), {.width = 8, .height = 4, .mipLevels = 3}, random);
  std::vector<Arguments> points = randomPoints(random, 96);
  std::vector<Float4> expected;
  for (Arguments& point : points) {
    const size_t index = expected.size();
    if (index < 40) {
      point.p = {(random.below(24) - 7.5F) / 8, (random.below(12) - 3.5F) / 4};
    }
    point.q[0] = index < 72 ? -0.5F * random.below(2) : point.q[0];
    expected.push_back(texture.sample(kit::samplerInfo(), point.p, point.q[0]));
  }
  const std::vector<Float4> actual =
      sample(texture.image, kit::samplerInfo(), "sampler2D",
             "textureGrad(t, p.xy, vec2(exp2(q.x) / 8, 0), vec2(0))", points);
  EXPECT_TRUE(areNear(actual, expected, kFilterTolerance));
  EXPECT_TRUE(std::equal(expected.begin(), expected.begin() + 40, actual.begin()));
}

TEST_F(Sampling, NoCoordinateLeadsOutsideTheImage) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const std::array<float, 8> oddities{NAN, kInfinity, -kInfinity, 3e38F, -5e9F, -1e-30F, 0, 1};
  std::vector<Arguments> points(400);
  for (Arguments& point : points) {
    for (size_t index = 0; index < 4; ++index) {
      point.p[index] = oddities[random.below(oddities.size())];
      point.q[index] = oddities[random.below(oddities.size())];
    }
  }
  const kit::Image cubes(context(), {.width = 5,
                                     .height = 5,
                                     .layers = 12,
                                     .mipLevels = 3,
                                     .viewType = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY});
  const kit::Image volume(
      context(),
      {.width = 5, .height = 3, .depth = 7, .mipLevels = 3, .viewType = VK_IMAGE_VIEW_TYPE_3D});
  kit::submit(context(), [&](VkCommandBuffer commands) {
    for (const kit::Image* image : {&cubes, &volume}) {
      const VkClearColorValue white{.float32 = {1, 1, 1, 1}};
      const VkImageSubresourceRange range = image->wholeRange();
      vkCmdClearColorImage(commands, image->handle(), VK_IMAGE_LAYOUT_GENERAL, &white, 1, &range);
    }
  });
  const std::vector<Float4> white(points.size(), {1, 1, 1, 1});
  EXPECT_TRUE(areNear(sample(cubes, kit::samplerInfo(), "samplerCubeArray",
                             "textureGrad(t, p, q.xyz, q.wzy)", points),
                      white, 1e-6F));
  for (uint32_t mode = 0; mode < 5; ++mode) {
    VkSamplerCreateInfo info = kit::samplerInfo(VK_FILTER_LINEAR, VkSamplerAddressMode(mode));
    info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    EXPECT_TRUE(
        areNear(sample(volume, info, "sampler3D", "textureLod(t, p.xyz, q.x)", points), white, 0));
  }
}

TEST_F(Sampling, CubesAndGathersAgreeWithAPeer) {
  TUFF_SKIP_WITHOUT_PEER();
  const std::vector<Arguments> points = randomPoints(random, 1000);
  const auto run = [&](const kit::Context& driver, const std::string& expression) {
    kit::Random texels(2);
    const Texture cube(
        driver,
        {.width = 4, .height = 4, .layers = 6, .mipLevels = 2, .viewType = VK_IMAGE_VIEW_TYPE_CUBE},
        texels);
    const Texture flat(driver, {.width = 8, .height = 4}, texels);
    const auto sampler = kit::createSampler(driver);
    return probe(driver, samplerAt2("samplerCube") + "layout(binding = 3) uniform sampler2D u;",
                 "result = " + expression, points,
                 {kit::combinedImage(cube.image.view(), sampler),
                  kit::combinedImage(flat.image.view(), sampler)});
  };
  for (const char* expression :
       {"textureLod(t, p.xyz - vec3(0.5, 0.5001, 0.5002), q.x)",
        "textureGatherOffset(u, (floor(p.xy * 64) + 0.5) / 64, ivec2(p.zw * 3), 2)"}) {
    EXPECT_TRUE(areNear(run(context(), expression), run(peer(), expression), 0.02F)) << expression;
  }
}

TEST_F(Sampling, ComparesDepthBeforeItFilters) {
  const kit::Image image(context(), {.format = VK_FORMAT_D32_SFLOAT, .width = 2});
  image.upload(std::array{0.25F, 0.75F});
  VkSamplerCreateInfo info = kit::samplerInfo();
  info.compareEnable = VK_TRUE;
  info.compareOp = VK_COMPARE_OP_LESS;
  const std::vector<Arguments> points{{{0.375F, 0, 0.5F}}, {{0.5F, 0, 0.1F}}, {{0.5F, 0, 0.75F}}};
  EXPECT_EQ(sample(image, info, "sampler2DShadow", "textureLod(t, p.xyz, 0), 0, 0, 0", points),
            (std::vector<Float4>{{0.25F}, {1}, {0}}));
}

TEST_F(Sampling, ReducesToTheLeastAndTheGreatest) {
  const kit::Image image(context(), {.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 2});
  image.upload(std::array{3.0F, -2.0F, 7.0F, 1.0F});
  const std::vector<Arguments> points{{{0.4F, 0.6F}}, {{0.25F, 0.5F}}};
  VkSamplerReductionModeCreateInfo reduction{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO};
  VkSamplerCreateInfo info = kit::samplerInfo();
  info.pNext = &reduction;
  reduction.reductionMode = VK_SAMPLER_REDUCTION_MODE_MIN;
  EXPECT_EQ(sample(image, info, "sampler2D", "textureLod(t, p.xy, 0)", points),
            (std::vector<Float4>{{-2, 0, 0, 1}, {3, 0, 0, 1}}));
  reduction.reductionMode = VK_SAMPLER_REDUCTION_MODE_MAX;
  EXPECT_EQ(sample(image, info, "sampler2D", "textureLod(t, p.xy, 0)", points),
            (std::vector<Float4>{{7, 0, 0, 1}, {7, 0, 0, 1}}));
}

// A footprint of four texels by one is the mean of those four, and stays on the first level.
TEST_F(Sampling, AnisotropyAveragesAlongTheFootprint) {
  const kit::Image image(context(), {.format = VK_FORMAT_R32_SFLOAT, .width = 8, .mipLevels = 3});
  image.upload(std::array<float, 8>{100, 100, 1, 2, 4, 9, 100, 100});
  VkSamplerCreateInfo info = kit::samplerInfo();
  info.anisotropyEnable = VK_TRUE;
  info.maxAnisotropy = 8;
  for (const VkFilter filter : {VK_FILTER_LINEAR, VK_FILTER_NEAREST}) {
    info.minFilter = filter;
    EXPECT_EQ(sample(image, info, "sampler2D", "textureGrad(t, p.xy, q.xy, q.zw)",
                     {{{0.5F, 0.5F}, {0, 1, 0.5F, 0}}}),
              (std::vector<Float4>{{4, 0, 0, 1}}));
  }
}

TEST_F(Sampling, AViewChoosesLevelsLayersAndComponents) {
  const Texture texture(context(),
                        {.width = 13,
                         .height = 6,
                         .layers = 3,
                         .mipLevels = 4,
                         .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY},
                        random);
  VkImageViewCreateInfo info = texture.image.viewInfo();
  info.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 2, 1, VK_REMAINING_ARRAY_LAYERS};
  info.components = {VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_R,
                     VK_COMPONENT_SWIZZLE_ZERO};
  const auto view = texture.image.createView(info);
  const auto sampler = kit::createSampler(context());
  const Double4 texel = texture.texel(2, 2, {2, 0, 0});
  const Float4 outside{0, 1, 0, 0};
  EXPECT_EQ(probe(context(), samplerAt2("sampler2DArray"),
                  "result = i == 0 ? vec4(textureSize(t, 1), textureQueryLevels(t))"
                  "                : texelFetch(t, ivec3(p), int(p.w))",
                  {{}, {{2, 0, 1, 1}}, {{3, 0, 1, 1}}, {{0, 0, 2, 0}}, {{0, 0, 0, 2}}},
                  {kit::combinedImage(view, sampler)}),
            (std::vector<Float4>{{3, 1, 2, 2},
                                 {static_cast<float>(texel[3]), 1, static_cast<float>(texel[0]), 0},
                                 outside,
                                 outside,
                                 outside}));
}

}  // namespace
}  // namespace tuff::test
