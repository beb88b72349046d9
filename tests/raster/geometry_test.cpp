// Assembly, vertex fetch, clipping and interpolation.
#include <algorithm>

#include "raster/scene.hpp"

namespace tuff::test {
namespace {

using GeometryTest = TuffTest;

constexpr uint32_t kRestart = UINT32_MAX;

// The specification's primitives of one strip, each with its provoking vertex first.
std::vector<uint32_t> asList(VkPrimitiveTopology topology, const std::vector<uint32_t>& strip) {
  std::vector<uint32_t> list;
  for (size_t i = 0; i + 1 < strip.size(); ++i) {
    if (topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP) {
      list.insert(list.end(), {strip[i], strip[i + 1]});
    } else if (i + 2 < strip.size() && topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP) {
      list.insert(list.end(), {strip[i], strip[i + 1 + i % 2], strip[i + 2 - i % 2]});
    } else if (i + 2 < strip.size()) {
      list.insert(list.end(), {strip[i + 1], strip[i + 2], strip[0]});
    }
  }
  return list;
}

// The strips are long enough to be cut between chunks, and indices collide in the vertex cache.
TEST_F(GeometryTest, StripsAndFansDrawWhatTheirListsDo) {
  kit::Random random(4);
  std::vector<Vertex> vertices;
  std::vector<uint32_t> everyIndex;
  for (uint32_t index = 0; index < 5000; ++index) {
    vertices.push_back(
        vertexAt(random.between(50, 80), random.between(50, 80), {static_cast<float>(index)}));
    everyIndex.push_back(index);
  }
  for (const auto topology :
       {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN}) {
    DrawJob strips = summingJobOf(vertices);
    strips.fragment = fragmentShader("color.y = gl_FrontFacing ? 1 : 0;");
    DrawJob list = strips;
    strips.state.assembly.topology = topology;
    strips.state.assembly.primitiveRestartEnable = VK_TRUE;
    if (topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP) {
      list.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    }
    list.indices = asList(topology, everyIndex);
    EXPECT_TRUE(draw(context(), strips).color == draw(context(), list).color) << topology;

    list.indices.clear();
    for (const uint32_t length : {0, 7, 1, 1501, 2, 0, 3, 1024, 40}) {
      std::vector<uint32_t> strip(length);
      std::generate(strip.begin(), strip.end(), [&] { return random.below(5000); });
      strips.indices.insert(strips.indices.end(), strip.begin(), strip.end());
      strips.indices.push_back(kRestart);
      const std::vector<uint32_t> primitives = asList(topology, strip);
      list.indices.insert(list.indices.end(), primitives.begin(), primitives.end());
    }
    EXPECT_TRUE(draw(context(), strips).color == draw(context(), list).color) << topology;
  }
}

TEST_F(GeometryTest, AttributesBeyondTheirBufferReadAsZero) {
  options.robustness = true;
  DrawJob job = jobOf({vertexAt(0, 0, {5, 6, 7, 8}), vertexAt(0, 0, {1, 2, 3, 4})});
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  // The last index times the stride wraps around to the second vertex.
  job.indices = {1, 2, 0x08000001};
  job.vertex = vertexShader(
      "gl_Position = vec4((min(gl_VertexIndex, 3) + 0.5) / 128 - 1, 0.5 / 64 - 1, 0, 1);"
      "value += 10;");
  const Picture picture = draw(context(), job);
  EXPECT_EQ(picture.at<Float4>(1, 0), (Float4{11, 12, 13, 14}));
  EXPECT_EQ(picture.at<Float4>(2, 0), (Float4{10, 10, 10, 10}));
  EXPECT_EQ(picture.at<Float4>(3, 0), (Float4{10, 10, 10, 10}));
}

TEST_F(GeometryTest, AWideAttributeTakesTwoLocations) {
  DrawJob job = jobOf({});
  job.vertexBuffers = {std::vector<double>{0.1, 2, 3}};
  job.vertexCount = 1;
  job.state.vertexAttributes = {{0, 0, VK_FORMAT_R64G64B64_SFLOAT, 0}};
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  job.vertex =
      "#version 460\n layout(location = 0) in dvec3 wide; layout(location = 0) out vec4 value;"
      "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2; value = vec4(wide, 0); }";
  EXPECT_EQ(draw(context(), job).at<Float4>(kWidth / 2, kHeight / 2), (Float4{0.1F, 2, 3, 0}));
}

TEST_F(GeometryTest, EachVertexOfEachInstanceStoresOnce) {
  const kit::Buffer counts(context(), 5 * 300 * sizeof(uint32_t));
  DrawJob job = jobOf(std::vector<Vertex>(5));
  job.vertex =
      "#version 460\n layout(binding = 0) buffer Counts { uint counts[]; };"
      "void main() { atomicAdd(counts[gl_InstanceIndex * 5 + gl_VertexIndex], 1); }";
  job.resources = {kit::storageBuffer(counts)};
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
  job.state.raster.rasterizerDiscardEnable = VK_TRUE;
  job.instanceCount = 300;
  draw(context(), job);
  EXPECT_EQ(counts.read<uint32_t>(), std::vector<uint32_t>(5 * 300, 1));
}

// The weights of a triangle's corners at a pixel's centre, by Cramer's rule in clip space. Their
// sum is 1 / w.
std::array<double, 3> weightsOverW(const std::vector<Vertex>& corners, uint32_t x, uint32_t y) {
  using Column = std::array<double, 3>;
  const auto determinant = [](const std::array<Column, 3>& m) {
    double sum = 0;
    for (size_t i = 0; i < 3; ++i) {
      sum +=
          m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
    }
    return sum;
  };
  std::array<Column, 3> matrix;
  for (size_t i = 0; i < 3; ++i) {
    matrix[i] = {corners[i].position[0], corners[i].position[1], corners[i].position[3]};
  }
  Column weights;
  for (size_t i = 0; i < 3; ++i) {
    std::array<Column, 3> replaced = matrix;
    replaced[i] = {(x + 0.5) * 2 / kWidth - 1, (y + 0.5) * 2 / kHeight - 1, 1};
    weights[i] = determinant(replaced) / determinant(matrix);
  }
  return weights;
}

// Both triangles cover the target. The second has its provoking vertex behind the eye.
TEST_F(GeometryTest, VaryingsAreInterpolatedAsIfNothingWereClipped) {
  const std::vector<Vertex> whole = {vertexAt(-9, -9, {1}, 0.25F, 1),
                                     vertexAt(700, -9, {3}, 0.5F, 4),
                                     vertexAt(-9, 400, {8}, 0.75F, 2)};
  const std::vector<Vertex> clipped = {
      {{0, 9, -2, -1}, {1}}, {{-40, -20, 7, 8}, {3}}, {{40, -20, 9, 10}, {8}}};
  for (const std::vector<Vertex>& corners : {whole, clipped}) {
    const auto weighted = [&](const auto& valueOf) {
      return [&corners, valueOf](uint32_t x, uint32_t y) {
        const std::array<double, 3> weights = weightsOverW(corners, x, y);
        double sum = 0;
        for (size_t i = 0; i < 3; ++i) {
          sum += weights[i] * valueOf(corners[i], weights[0] + weights[1] + weights[2]);
        }
        return sum;
      };
    };
    const auto drawWith = [&](const char* qualifier) {
      DrawJob job = jobOf(corners);
      job.vertex = vertexShader("", qualifier);
      job.fragment = fragmentShader("color.zw = gl_FragCoord.zw;", qualifier);
      return draw(context(), job);
    };
    const auto perspective = [](const Vertex& v, double inverseW) { return v.value[0] / inverseW; };
    const auto linear = [](const Vertex& v, double) { return v.value[0] * v.position[3]; };
    const Picture smooth = drawWith("smooth");
    EXPECT_TRUE(matches(smooth, 0, weighted(perspective), 1e-3));
    EXPECT_TRUE(
        matches(smooth, 2, weighted([](const Vertex& v, double) { return v.position[2]; }), 1e-4));
    EXPECT_TRUE(matches(smooth, 3, weighted([](const Vertex&, double) { return 1; }), 1e-4));
    EXPECT_TRUE(matches(drawWith("noperspective"), 0, weighted(linear), 1e-3));
    EXPECT_TRUE(matches(drawWith("flat"), 0, inside(0, 0, kWidth, kHeight)));
  }
}

TEST_F(GeometryTest, DistancesAndDepthClipUnlessClamped) {
  std::vector<Vertex> vertices;
  addCover(vertices, {1});
  DrawJob job = jobOf(vertices);
  job.vertex = vertexShader(
      "gl_ClipDistance[0] = position.x; gl_ClipDistance[1] = 0.5 - position.y;"
      "gl_CullDistance[0] = position.x;");
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(128, 0, 256, 96)));
  job.vertex = vertexShader("gl_CullDistance[0] = position.x - 4;");
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(0, 0, 0, 0)));

  job.vertex = vertexShader("gl_Position.z = position.x * 2;");
  EXPECT_TRUE(matches(draw(context(), job), 0, inside(128, 0, 192, kHeight)));
  job.state.raster.depthClampEnable = VK_TRUE;
  job.depthStencilFormat = VK_FORMAT_D32_SFLOAT;
  job.state.testDepth(VK_COMPARE_OP_ALWAYS);
  const std::vector<float> depths = draw(context(), job).depth.as<float>();
  EXPECT_EQ((std::array{depths[5], depths[160], depths[250]}),
            (std::array{0.0F, 32.5F / 64, 1.0F}));
}

TEST_F(GeometryTest, PositionsThatAreNoNumbersDrawNothing) {
  std::vector<Vertex> vertices;
  for (const Float4 position : {Float4{NAN, 0, 0, 1}, Float4{0, INFINITY, 0, 1},
                                Float4{0, 0, NAN, 1}, Float4{0, 0, 0, NAN}, Float4{}}) {
    addCover(vertices, {1});
    vertices.back().position = position;
  }
  EXPECT_TRUE(matches(draw(context(), jobOf(vertices)), 0, inside(0, 0, 0, 0)));
}

}  // namespace
}  // namespace tuff::test
