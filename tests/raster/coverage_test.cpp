// Which samples triangles, lines and points cover, and that nothing else changes the result.
#include <algorithm>

#include "kit/environment.hpp"
#include "raster/scene.hpp"

namespace tuff::test {
namespace {

using CoverageTest = TuffTest;

// In 256ths of a pixel.
struct Spot {
  int64_t x;
  int64_t y;
};

using Corners = std::array<Spot, 3>;

// The specification's standard locations.
std::vector<Spot> sampleSpots(VkSampleCountFlagBits samples) {
  if (samples == VK_SAMPLE_COUNT_1_BIT) {
    return {{128, 128}};
  }
  if (samples == VK_SAMPLE_COUNT_4_BIT) {
    return {{96, 32}, {224, 96}, {32, 160}, {160, 224}};
  }
  return {{144, 80}, {112, 176}, {208, 144}, {80, 48}, {48, 208}, {16, 112}, {176, 240}, {240, 16}};
}

// The top-left rule, by another route: the sample is nudged right, and by far less down.
bool holds(const Corners& corners, Spot spot) {
  int positive = 0;
  for (size_t index = 0; index < 3; ++index) {
    const Spot from = corners[index];
    const Spot to = corners[(index + 1) % 3];
    int64_t side = (to.x - from.x) * (spot.y - from.y) - (to.y - from.y) * (spot.x - from.x);
    side = side != 0 ? side : from.y - to.y;
    side = side != 0 ? side : to.x - from.x;
    positive += side > 0 ? 1 : (side < 0 ? -1 : 0);
  }
  return std::abs(positive) == 3;
}

// Of all sizes, and half of them on a coarse grid, so that samples often lie on edges.
std::vector<Corners> randomTriangles(kit::Random& random, uint32_t count) {
  std::vector<Corners> triangles(count);
  for (Corners& corners : triangles) {
    const uint32_t reach = random.below(40) == 0 ? 3000 * 256 : 256 << random.below(6);
    const int64_t grid = random.below(2) == 0 ? 1 : 32 << random.below(3);
    const Spot center{random.below(kWidth * 256), random.below(kHeight * 256)};
    for (Spot& corner : corners) {
      corner = {(center.x + random.below(2 * reach) - reach) / grid * grid,
                (center.y + random.below(2 * reach) - reach) / grid * grid};
    }
  }
  return triangles;
}

// Calls `visit(sample index)` for each covered sample of the target.
template <typename Visit>
void forEachCovered(const Corners& corners, const std::vector<Spot>& spots, const Visit& visit) {
  const auto [left, right] = std::minmax({corners[0].x, corners[1].x, corners[2].x});
  const auto [top, bottom] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
  for (int64_t y = std::max<int64_t>(top / 256, 0); y <= bottom / 256 && y < kHeight; ++y) {
    for (int64_t x = std::max<int64_t>(left / 256, 0); x <= right / 256 && x < kWidth; ++x) {
      for (size_t sample = 0; sample < spots.size(); ++sample) {
        if (holds(corners, {x * 256 + spots[sample].x, y * 256 + spots[sample].y})) {
          visit((y * kWidth + x) * spots.size() + sample);
        }
      }
    }
  }
}

TEST_F(CoverageTest, RandomTrianglesFollowTheTopLeftRuleAndPrimitiveOrder) {
  kit::Random random(1);
  for (const auto samples : {VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT}) {
    const std::vector<Spot> spots = sampleSpots(samples);
    std::vector<Vertex> vertices;
    std::vector<float> sums(kWidth * kHeight * spots.size());
    std::vector<float> nearest(sums.size());
    std::vector<float> depths(sums.size(), 1);
    for (const Corners& corners : randomTriangles(random, 1200 / samples)) {
      const auto value = static_cast<float>(1 + random.below(255));
      const float depth = static_cast<float>(random.below(4)) / 4;
      for (const Spot corner : corners) {
        vertices.push_back(vertexAt(corner.x / 256.0F, corner.y / 256.0F, {value}, depth));
      }
      forEachCovered(corners, spots, [&](size_t index) {
        sums[index] += value;
        nearest[index] = depth <= depths[index] ? value : nearest[index];
        depths[index] = std::min(depths[index], depth);
      });
    }
    const auto check = [&](DrawJob job, const std::vector<float>& expected) {
      job.state.multisample.rasterizationSamples = samples;
      return matches(draw(context(), job), 0, [&](uint32_t x, uint32_t y) {
        float sum = 0;
        for (uint32_t sample = 0; sample < samples; ++sample) {
          sum += expected[(y * kWidth + x) * samples + sample];
        }
        return sum / static_cast<float>(samples);
      });
    };
    EXPECT_TRUE(check(summingJobOf(vertices), sums)) << samples << " samples";
    DrawJob opaque = jobOf(vertices);
    opaque.depthStencilFormat = VK_FORMAT_D16_UNORM;
    opaque.state.testDepth(VK_COMPARE_OP_LESS_OR_EQUAL);
    EXPECT_TRUE(check(opaque, nearest)) << samples << " samples";
  }
}

std::vector<uint32_t> gridIndices(uint32_t columns, uint32_t vertexCount) {
  std::vector<uint32_t> indices;
  for (uint32_t index = columns; index < vertexCount; ++index) {
    if (index % columns != 0) {
      const uint32_t above = index - columns;
      indices.insert(indices.end(), {index, index - 1, above, above, index - 1, above - 1});
    }
  }
  return indices;
}

// A bumpy sheet that reaches behind the eye and far beyond the guard band.
TEST_F(CoverageTest, AClippedMeshCoversEachSampleOnce) {
  constexpr uint32_t kSide = 41;
  kit::Random random(2);
  std::vector<Vertex> vertices;
  for (uint32_t index = 0; index < kSide * kSide; ++index) {
    const auto spread = [&](uint32_t step) {
      return std::sinh((static_cast<float>(step) - 20 + random.between(-0.1F, 0.1F)) / 2) / 4;
    };
    const float x = spread(index % kSide);
    const float w = 2 + x / 2;
    vertices.push_back({{x, spread(index / kSide), w - 1, w}, {1}});
  }
  DrawJob job = summingJobOf(vertices);
  job.indices = gridIndices(kSide, kSide * kSide);
  job.width = 333;
  job.height = 151;
  job.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(0, 0, 333, 151)));
}

TEST_F(CoverageTest, LinesAreRectanglesAndPointsAreSquares) {
  DrawJob line = summingJobOf({vertexAt(10, 64), vertexAt(200, 64)});
  line.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  line.state.raster.lineWidth = 6;
  EXPECT_TRUE(matches(draw(context(), line), 0, inside(10, 61, 200, 67)));

  // The second point's centre is outside, so all of it is dropped.
  DrawJob points = summingJobOf({vertexAt(64, 60), vertexAt(-1, 20)});
  points.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  points.vertex = vertexShader("gl_PointSize = 16;");
  points.fragment = fragmentShader("color.yz = gl_PointCoord;");
  const Picture picture = draw(context(), points);
  EXPECT_TRUE(matches(picture, 0, inside(56, 52, 72, 68)));
  EXPECT_EQ(picture.at<Float4>(57, 66), (Float4{1, 1.5F / 16, 14.5F / 16, 0}));
}

// A staircase of short lines, in more than one chunk, each of which lights the pixel that it
// leaves.
TEST_F(CoverageTest, TheStippleRunsOnThroughAStripOfBresenhamLines) {
  constexpr uint32_t kRows = 7;
  constexpr uint16_t kPattern = 0x93c5;
  const auto columnOf = [](uint32_t step, uint32_t row) {
    return row % 2 == 0 ? step : kWidth - 1 - step;
  };
  std::vector<Vertex> vertices;
  for (uint32_t index = 0; index <= kRows * kWidth; ++index) {
    const uint32_t row = index / kWidth;
    vertices.push_back(vertexAt(columnOf(index % kWidth, row) + 0.625F, row + 0.375F));
  }
  const VkPipelineRasterizationLineStateCreateInfoEXT lines{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
      nullptr,
      VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT,
      VK_TRUE,
      3,
      kPattern};
  DrawJob job = summingJobOf(vertices);
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  job.state.raster.pNext = &lines;
  job.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  EXPECT_TRUE(matches(draw(context(), job), 0, [&](uint32_t x, uint32_t y) {
    return y < kRows && ((kPattern >> (y * kWidth + columnOf(x, y)) / 3 % 16) & 1) != 0;
  }));
}

TEST_F(CoverageTest, ASmoothLinePutsItsShareOfEachPixelIntoAlpha) {
  const VkPipelineRasterizationLineStateCreateInfoEXT lines{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT, nullptr,
      VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT};
  DrawJob job = jobOf({vertexAt(10.5F, 64.25F, {0, 0, 0, 1}), vertexAt(200, 64.25F)});
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  job.state.raster.pNext = &lines;
  job.state.raster.lineWidth = 2;
  const auto overlap = [](float pixel, float begin, float end) {
    return std::max(std::min(pixel + 1, end) - std::max(pixel, begin), 0.0F);
  };
  EXPECT_TRUE(matches(draw(context(), job), 3, [&](uint32_t x, uint32_t y) {
    return overlap(x, 10.5F, 200) * overlap(y, 63.25F, 65.25F);
  }));
}

TEST_F(CoverageTest, TinyTrianglesOfAMeshCoverEachPixelOnce) {
  constexpr uint32_t kColumns = kWidth / 2 + 3;
  kit::Random random(6);
  std::vector<Vertex> vertices;
  for (uint32_t index = 0; index < kColumns * (kHeight / 2 + 3); ++index) {
    const auto near = [&](uint32_t step) { return 2.0F * step - 2 + random.below(3) / 4.0F; };
    vertices.push_back(vertexAt(near(index % kColumns), near(index / kColumns)));
  }
  DrawJob job = summingJobOf(vertices);
  job.indices = gridIndices(kColumns, kit::countOf(vertices));
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(0, 0, kWidth, kHeight)));
}

TEST_F(CoverageTest, PolygonModesDrawTheEdgesOrCornersOfWhatIsNotCulled) {
  DrawJob job = jobOf({vertexAt(10.5F, 10.5F), vertexAt(50.5F, 10.5F), vertexAt(10.5F, 50.5F)});
  job.fragment = fragmentShader("color.y = gl_FrontFacing ? 1 : 2;");
  job.state.raster.polygonMode = VK_POLYGON_MODE_LINE;
  const Picture edges = draw(context(), job);
  for (const auto& [x, y] : {std::pair(30, 10), std::pair(10, 30), std::pair(30, 30)}) {
    EXPECT_EQ(edges.at<Float4>(x, y)[1], 2);
  }
  EXPECT_EQ(edges.at<Float4>(20, 20)[1], 0);

  job.state.raster.polygonMode = VK_POLYGON_MODE_POINT;
  EXPECT_TRUE(matches(draw(context(), job), 0, [](uint32_t x, uint32_t y) {
    return (x == 10 && (y == 10 || y == 50)) || (x == 50 && y == 10);
  }));
  job.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(0, 0, 0, 0)));
}

// So many instances that the bins are drawn several times, at points that depend on the threads.
DrawJob crowdedJob(uint32_t instanceCount) {
  kit::Random random(3);
  std::vector<Vertex> vertices;
  for (uint32_t index = 0; index < 3 * 50; ++index) {
    const Float4 color{random.between(0, 1), random.between(0, 1), random.between(0, 1), 1};
    vertices.push_back(vertexAt(random.between(-3, 3), random.between(-3, 3), color,
                                random.between(0, 0.5F), random.between(1, 2)));
  }
  DrawJob job = jobOf(vertices);
  job.vertex = vertexShader(
      "uvec3 hash = gl_InstanceIndex * uvec3(40503, 24107, 9973) + gl_VertexIndex / 3 * 7919;"
      "gl_Position.xyz += vec3(hash % uvec3(2039, 2029, 509)) / 1024 * position.w;");
  job.fragment = fragmentShader("", "smooth");
  job.format = VK_FORMAT_R8G8B8A8_UNORM;
  job.depthStencilFormat = VK_FORMAT_D32_SFLOAT;
  job.state.testDepth();
  job.instanceCount = instanceCount;
  return job;
}

TEST_F(CoverageTest, ThreadsAndInstructionSetsChangeNoBit) {
  DrawJob job = crowdedJob(8000);
  job.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  const auto drawWith = [&](const char* name, const char* value) {
    const kit::ScopedVariable setting(name, value);
    return draw(*openTuff(), job).color;
  };
  const Bytes alone = drawWith("TUFF_THREADS", "1");
  EXPECT_NE(alone, Bytes(std::vector<uint32_t>(kWidth * kHeight)));
  EXPECT_TRUE(alone == drawWith("TUFF_THREADS", "5"));
  if (__builtin_cpu_supports("avx2")) {
    EXPECT_TRUE(alone == drawWith("TUFF_CPU", "x86-64-v3"));
  }
}

TEST_F(CoverageTest, ACrowdedSceneLooksAsOnAPeer) {
  TUFF_SKIP_WITHOUT_PEER();
  const DrawJob job = crowdedJob(100);
  const std::vector<uint8_t> ours = draw(context(), job).color.as<uint8_t>();
  const std::vector<uint8_t> theirs = draw(peer(), job).color.as<uint8_t>();
  size_t differences = 0;
  for (size_t index = 0; index < ours.size(); ++index) {
    differences += std::abs(ours[index] - theirs[index]) > 8 ? 1 : 0;
  }
  // SwiftShader snaps vertices to a coarser grid.
  EXPECT_LT(differences,
            ours.size() / (peer().properties().limits.subPixelPrecisionBits < 8 ? 10 : 200));
}

}  // namespace
}  // namespace tuff::test
