// Tessellation and geometry shaders: their inputs and outputs, primitive order, and statistics.
#include <sys/resource.h>

#include <numeric>

#include "kit/frame.hpp"
#include "stages/capture.hpp"

namespace tuff::test {
namespace {

using StagesTest = CaptureTest;

std::string controlShaderWithLevel(const std::string& level) {
  return "layout(vertices = 1) out; void main() { const float l = " + level + R"(;
    gl_TessLevelOuter = float[](l, l, l, l);
    gl_TessLevelInner = float[](l, l);
  })";
}

constexpr const char* kScreenEvaluationShader = R"(
  layout(quads) in;
  void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, (gl_PrimitiveID + 1) / 1024.0, 1); })";

constexpr const char* kOneFragmentShader = R"(
  layout(location = 0) out vec4 color;
  void main() { color = vec4(1); })";

std::string geometryShader(const std::string& layout, const std::string& body) {
  return layout + "void main() {" + body + "}";
}

// Each invocation reads what another wrote before the barrier, through indices known at run time.
TEST_F(StagesTest, ControlInvocationsShareTheirOutputs) {
  constexpr uint32_t kPatchCount = 41;
  for (const auto& [inputs, outputs] : {std::pair{32U, 1U}, {2, 3}, {7, 5}, {1, 16}, {5, 29}}) {
    const std::string head = kReporting + "const int N = " + std::to_string(outputs) + ";";
    DrawJob job = patches(kPatchCount, inputs);
    job.instanceCount = 2;
    job.tessellationControl = head + R"(
      layout(vertices = N) out;
      layout(location = 0) in uint index[];
      layout(location = 0) out Own { uint slots[3]; dvec3 wide; uint seen; } own[];
      layout(location = 6) patch out uint each[3];
      void main() {
        int id = gl_InvocationID;
        own[gl_InvocationID].slots[id % 3] = index[id % gl_PatchVerticesIn];
        own[gl_InvocationID].wide = dvec3(0, 0, id) + 1e12lf;
        if (id == N - 1) { each[gl_PrimitiveID % 3] = gl_PatchVerticesIn; }
        barrier();
        int other = N - 1 - id;
        own[gl_InvocationID].seen = own[other].slots[other % 3];
        gl_TessLevelOuter = float[](N, 1, 0, 0);
      })";
    job.tessellationEvaluation = head + R"(
      layout(isolines, point_mode) in;
      layout(location = 0) in Own { uint slots[3]; dvec3 wide; uint seen; } own[];
      layout(location = 6) patch in uint each[3];
      void main() {
        int id = int(round(gl_TessCoord.y * gl_TessLevelOuter[0]));
        if (gl_TessCoord.x == 0) {
          report(uvec4(own[id].seen, id, gl_PrimitiveID, gl_PatchVerticesIn),
                 uvec4(each[gl_PrimitiveID % 3], own[id].wide.z - 1e12lf, 0, 0));
        }
      })";
    std::vector<Entry> expected;
    for (uint32_t index = 0; index < 2 * kPatchCount * outputs; ++index) {
      const uint32_t id = index % outputs;
      const uint32_t patch = index / outputs % kPatchCount;
      const uint32_t first = 100000 * (index / outputs / kPatchCount) + patch * inputs;
      expected.push_back({first + (outputs - 1 - id) % inputs, id, patch, outputs, inputs, id});
    }
    std::sort(expected.begin(), expected.end());
    EXPECT_EQ(capture(job), expected) << inputs << " to " << outputs;
  }
}

// The specification's equations, for primitive i of a strip that has n.
std::vector<uint32_t> withAdjacency(VkPrimitiveTopology topology, uint32_t i, uint32_t n) {
  const uint32_t after = 2 * i + (i + 1 == n ? 5 : 6);
  switch (topology) {
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY:
      return {4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3};
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY:
      return {i, i + 1, i + 2, i + 3};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY:
      return {6 * i, 6 * i + 1, 6 * i + 2, 6 * i + 3, 6 * i + 4, 6 * i + 5};
    default:
      if (i % 2 != 0) {
        return {2 * i, 2 * i + 3, 2 * i + 4, after, 2 * i + 2, 2 * i - 2};
      }
      return {2 * i, i == 0 ? 1 : 2 * i - 2, 2 * i + 2, after, 2 * i + 4, 2 * i + 3};
  }
}

TEST_F(StagesTest, GeometryShaderSeesAdjacentVertices) {
  struct Case {
    VkPrimitiveTopology topology;
    std::string input;
    std::vector<uint32_t> stripLengths;  // In primitives; several need primitive restart
  };
  for (const auto& [topology, input, stripLengths] : std::vector<Case>{
           {VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, "lines", {1100}},
           {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY, "lines", {1, 1100, 2}},
           {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, "triangles", {1100}},
           {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, "triangles", {1100}},
           {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, "triangles", {1, 1101, 2}}}) {
    DrawJob job{.vertex = kIndexVertexShader, .vertexCount = 0};
    job.state.assembly.topology = topology;
    job.state.assembly.primitiveRestartEnable = stripLengths.size() > 1 ? VK_TRUE : VK_FALSE;
    job.geometry = kReporting + "layout(" + input + R"(_adjacency, invocations = 3) in;
      layout(points, max_vertices = 1) out;
      layout(location = 0) in uint index[];
      uint at(int corner) { return corner < index.length() ? index[corner] : 0; }
      void main() {
        report(uvec4(gl_PrimitiveIDIn, gl_InvocationID, at(0), at(1)),
               uvec4(at(2), at(3), at(4), at(5)));
      })";
    std::vector<Entry> expected;
    for (const uint32_t length : stripLengths) {
      const uint32_t first = job.vertexCount;
      for (uint32_t index = 0; index < 3 * length; ++index) {
        Entry entry{static_cast<uint32_t>(expected.size() / 3), index % 3};
        const std::vector<uint32_t> corners = withAdjacency(topology, index / 3, length);
        for (size_t corner = 0; corner < corners.size(); ++corner) {
          entry[2 + corner] = first + corners[corner];
          job.vertexCount = std::max(job.vertexCount, entry[2 + corner] + 1);
        }
        expected.push_back(entry);
      }
      if (stripLengths.size() > 1) {
        job.indices.resize(job.indices.size() + job.vertexCount - first);
        std::iota(job.indices.end() - (job.vertexCount - first), job.indices.end(), first);
        job.indices.push_back(UINT32_MAX);
      }
    }
    EXPECT_EQ(capture(job), expected) << topology;
  }
}

// Point y draws two strips over row y: y % 7 pixels from the left, and the last pixel.
TEST_F(StagesTest, StripsKeepTheirWindingAndProvokingVertexWhenLanesDiverge) {
  DrawJob job{.vertex = kIndexVertexShader,
              .width = 8,
              .height = 40,
              .format = VK_FORMAT_R32G32_SINT,
              .vertexCount = 40};
  job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  job.state.raster.cullMode = VK_CULL_MODE_BACK_BIT;
  job.geometry = R"(
    layout(points) in;
    layout(triangle_strip, max_vertices = 18) out;
    layout(location = 0) flat out int column;
    void strip(int begin, int end) {
      for (int corner = 2 * begin; corner <= 2 * end + 1; ++corner) {
        gl_Position = vec4(corner / 2 / 4.0 - 1, (gl_PrimitiveIDIn + corner % 2) / 20.0 - 1, 0, 1);
        column = corner / 2 + 1;
        gl_PrimitiveID = -gl_PrimitiveIDIn;
        EmitVertex();
      }
      EndPrimitive();
    }
    void main() {
      strip(0, gl_PrimitiveIDIn % 7);
      strip(7, 8);
    })";
  job.fragment = R"(
    layout(location = 0) flat in int column;
    layout(location = 0) out ivec2 color;
    void main() { color = ivec2(column, gl_PrimitiveID); })";
  using Texel = std::array<int32_t, 2>;
  std::vector<Texel> expected;
  for (int32_t y = 0; y < 40; ++y) {
    for (int32_t x = 0; x < 8; ++x) {
      expected.push_back(x < y % 7 || x == 7 ? Texel{x + 1, -y} : Texel{});
    }
  }
  EXPECT_EQ(draw(context(), job).color.as<Texel>(), expected);
}

TEST_F(StagesTest, EvaluationShaderClipsAndFragmentsSeeThePatch) {
  DrawJob job = patches(3);
  job.format = VK_FORMAT_R32_UINT;
  job.tessellationControl = controlShaderWithLevel("5");
  job.tessellationEvaluation = R"(
    layout(quads) in;
    void main() {
      gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1);
      gl_ClipDistance[0] = gl_TessCoord.x - (gl_PrimitiveID + 1) / 4.0;
    })";
  job.fragment = "layout(location = 0) out uint color; void main() { color = gl_PrimitiveID + 1; }";
  std::vector<uint32_t> expected(256);
  for (uint32_t pixel = 0; pixel < expected.size(); ++pixel) {
    expected[pixel] = pixel % 16 / 4;
  }
  EXPECT_EQ(draw(context(), job).color.as<uint32_t>(), expected);
}

// The odd patches index far out of bounds, and every invocation emits more than it declared.
TEST_F(StagesTest, OneInvocationsExcessHarmsNoOther) {
  DrawJob job = patches(16);
  job.height = 1;
  job.format = VK_FORMAT_R32_UINT;
  job.tessellationControl = R"(
    layout(vertices = 1) out;
    layout(location = 0) in uint index[];
    layout(location = 0) patch out uint values[2];
    void main() {
      int wild = gl_PrimitiveID % 2 * (gl_PrimitiveID - 8) * 1000;
      values[0] = index[wild] + 1;
      values[1 + wild] = 0;
      gl_TessLevelOuter = float[](1, 1, 1, 1);
    })";
  job.tessellationEvaluation = R"(
    layout(isolines) in;
    layout(location = 0) patch in uint values[2];
    layout(location = 0) out uint value;
    void main() { value = gl_PrimitiveID % 2 == 0 ? values[0] : 0; })";
  job.geometry = geometryShader(R"(
    layout(lines) in;
    layout(points, max_vertices = 2) out;
    layout(location = 0) in uint given[];
    layout(location = 0) flat out uint value;)",
                                R"(
    for (int vertex = 0; vertex < 5000; ++vertex) {
      gl_Position = vec4((gl_PrimitiveIDIn + 0.5) / 8 - 1, 0, 0, 1);
      gl_PointSize = 1;
      value = given[0] * (vertex + 1);
      EmitVertex();
    })");
  job.fragment = R"(
    layout(location = 0) flat in uint value;
    layout(location = 0) out uint color;
    void main() { color = value; })";
  EXPECT_EQ(draw(context(), job).color.as<uint32_t>(),
            (std::vector<uint32_t>{2, 0, 6, 0, 10, 0, 14, 0, 18, 0, 22, 0, 26, 0, 30, 0}));
}

// Each layer lies behind the one before, so a pixel counts all of them only if they come in order.
// At 112 bytes a vertex, the draw's vertices take 700 MB, and one patch's alone 90 MB.
TEST_F(StagesTest, KeepsOrderInBoundedMemoryUnderAmplification) {
  constexpr uint32_t kPatchCount = 130;
  DrawJob job = patches(kPatchCount);
  job.width = job.height = 70;
  job.format = VK_FORMAT_R32_SFLOAT;
  job.depthStencilFormat = VK_FORMAT_D32_SFLOAT;
  job.clearDepthStencil.depth = 0;
  job.state.testDepth(VK_COMPARE_OP_GREATER);
  job.state.blend = kit::blendWith(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
  job.tessellationControl = controlShaderWithLevel("gl_PrimitiveID % 17 == 0 ? 64 : 2");
  job.tessellationEvaluation = kScreenEvaluationShader;
  job.geometry = R"(
    layout(triangles, invocations = 8) in;
    layout(triangle_strip, max_vertices = 12) out;
    layout(location = 0) out vec4 ballast[6];
    void main() {
      for (int vertex = 0; vertex < 12; ++vertex) {
        gl_Position = gl_in[vertex % 3].gl_Position;
        gl_Position.z += (gl_InvocationID * 4 + vertex / 3) / 32768.0;
        for (int row = 0; row < 6; ++row) { ballast[row] = vec4(0.25, 0, 0, 0); }
        EmitVertex();
        if (vertex % 3 == 2) { EndPrimitive(); }
      }
    })";
  job.fragment = R"(
    layout(location = 0) flat in vec4 ballast[6];
    layout(location = 0) out vec4 color;
    void main() {
      color = vec4(0);
      for (int row = 0; row < 6; ++row) { color += dot(ballast[row], vec4(4)); }
    })";
  const auto peakKibibytes = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  };
  const kit::ScopedVariable threads("TUFF_THREADS", "3");
  const int64_t before = peakKibibytes();
  EXPECT_EQ(draw(context(), job).color.as<float>(),
            std::vector<float>(4900, 6.0F * 32 * kPatchCount));
  EXPECT_LT(peakKibibytes() - before, 250 << 10);
}

TEST_F(StagesTest, CountsStatisticsOfEveryStage) {
  const Spirv vertex = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, kIndexVertexShader);
  const Spirv control =
      compileGlsl(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, controlShaderWithLevel("3"));
  const Spirv evaluation =
      compileGlsl(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, kScreenEvaluationShader);
  // The first invocation draws its triangle, the second draws it off screen, the third is idle.
  const Spirv geometry = compileGlsl(
      VK_SHADER_STAGE_GEOMETRY_BIT,
      geometryShader(
          "layout(triangles, invocations = 3) in; layout(triangle_strip, max_vertices = 3) out;",
          R"(
      for (int corner = 0; corner < 3 && gl_InvocationID < 2; ++corner) {
        gl_Position = gl_in[corner].gl_Position - vec4(0, 0, gl_InvocationID, 0);
        EmitVertex();
      })"));
  const Spirv fragment = compileGlsl(VK_SHADER_STAGE_FRAGMENT_BIT, kOneFragmentShader);
  const Spirv compute =
      compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "layout(local_size_x = 7) in; void main() {}");
  const kit::Frame frame(context(), {.extent = {10, 10}});
  const kit::Pipeline graphics = frame.createPipeline({.vertex = {vertex},
                                                       .tessellationControl = {control},
                                                       .tessellationEvaluation = {evaluation},
                                                       .geometry = {geometry},
                                                       .fragment = {fragment},
                                                       .state = patches(0, 4).state});
  const kit::Pipeline dispatch(context(), kit::ComputeDescription{{compute}});

  const auto measure = [&](VkQueryPipelineStatisticFlags statistics, size_t count) {
    const VkQueryPoolCreateInfo info{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0,
                                     VK_QUERY_TYPE_PIPELINE_STATISTICS,        1,       statistics};
    const kit::Owned<VkQueryPool> pool = TUFF_CREATE(device(), QueryPool, info);
    const auto work = [&](VkCommandBuffer commands) {
      frame.begin(commands, {});
      graphics.bind(commands);
      vkCmdDraw(commands, 20, 2, 0, 0);
      vkCmdEndRendering(commands);
      dispatch.bind(commands);
      vkCmdDispatch(commands, 2, 3, 1);
    };
    kit::submit(context(), [&](VkCommandBuffer commands) {
      vkCmdResetQueryPool(commands, pool, 0, 1);
      work(commands);
      vkCmdBeginQuery(commands, pool, 0, 0);
      work(commands);
      vkCmdEndQuery(commands, pool, 0);
      work(commands);
    });
    std::vector<uint64_t> results(count + 1);
    const size_t sizeBytes = results.size() * sizeof(uint64_t);
    EXPECT_EQ(vkGetQueryPoolResults(device(), pool, 0, 1, sizeBytes, results.data(), sizeBytes,
                                    VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT),
              VK_SUCCESS);
    return results;
  };
  // Ten patches of 16 points and 18 triangles. Availability comes last.
  EXPECT_EQ(measure(0x7ff, 11),
            (std::vector<uint64_t>{40, 10, 40, 540, 360, 360, 180, 1000, 10, 160, 42, 1}));
  EXPECT_EQ(measure(0x208, 2), (std::vector<uint64_t>{540, 160, 1}));
}

TEST_F(StagesTest, RefusesWhatExceedsTheLimitsOrDoesNotMatch) {
  const auto expectRefusal = [](const DrawJob& job, const std::string& cause) {
    VkResult result = VK_SUCCESS;
    const std::string message =
        captureStderr([&] { result = resultOf([&] { draw(*openTuff(), job); }); });
    EXPECT_LT(result, VK_SUCCESS);
    EXPECT_NE(message.find(cause), std::string::npos) << message;
  };
  DrawJob job = patches(1, 33);
  expectRefusal(job, "only one of a patch list and tessellation shaders");
  job.tessellationControl = controlShaderWithLevel("1");
  expectRefusal(job, "only one of the two tessellation shaders");
  job.tessellationEvaluation = kScreenEvaluationShader;
  expectRefusal(job, "33 control points");
  job.state.patchControlPoints = 3;
  job.geometry = geometryShader("layout(lines) in; layout(points, max_vertices = 1) out;", "");
  expectRefusal(job, "primitives of 2 vertices, but gets 3");
}

}  // namespace
}  // namespace tuff::test
