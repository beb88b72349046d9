// The kit and the one-call helpers, in both binding models and under the validation layer.
#include "support/fixture.hpp"

namespace tuff::test {
namespace {

class KitTest : public TuffTest, public testing::WithParamInterface<bool> {
protected:
  void SetUp() override {
    options.validation = true;
    if (GetParam()) {
      options.bindingModel = kit::BindingModel::Sets;
    }
  }
};

TEST_P(KitTest, DispatchSeesBuffersAndBothKindsOfConstant) {
  const kit::Buffer texels = kit::Buffer::from(context(), std::array{100, 200, 300});
  const ComputeJob job{.shader = R"(
      layout(constant_id = 0) const int scale = 1;
      layout(push_constant) uniform Push { int bias; };
      layout(binding = 0) buffer Values { int values[]; };
      layout(binding = 1) uniform itextureBuffer texels;
      void main() {
        int i = int(gl_GlobalInvocationID.x);
        values[i] = values[i] * scale + bias + texelFetch(texels, i).x;
      })",
                       .buffers = {std::vector{1, 2, 3}},
                       .groups = {3, 1, 1},
                       .resources = {kit::uniformTexelBuffer(texels, VK_FORMAT_R32_SINT)},
                       .pushConstants = Bytes::of(5),
                       .constants = {10}};
  EXPECT_EQ(runCompute(context(), job)[0].as<int>(), (std::vector{115, 225, 335}));
}

TEST_P(KitTest, DrawSamplesAnArrayOfTextures) {
  const kit::Image red(context(), {});
  const kit::Image green(context(), {});
  red.upload(Rgba8{255, 0, 0, 0});
  green.upload(Rgba8{0, 255, 0, 255});
  const auto sampler = kit::createSampler(context());
  DrawJob job{.fragment = R"(
      layout(binding = 0) uniform sampler2D images[2];
      layout(location = 0) out vec4 color;
      void main() { color = texture(images[0], vec2(0.5)) + texture(images[1], vec2(0.5)); })",
              .depthStencilFormat = VK_FORMAT_D32_SFLOAT,
              .resources = {std::vector{kit::combinedImage(red.view(), sampler),
                                        kit::combinedImage(green.view(), sampler)}}};
  job.state.testDepth();
  const Picture picture = draw(context(), job);
  EXPECT_EQ(picture.at(15, 15), (Rgba8{255, 255, 0, 255}));
  EXPECT_EQ(picture.depth.as<float>(), std::vector<float>(256, 0));

  job.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  EXPECT_EQ(draw(context(), job).color, picture.color);
}

INSTANTIATE_TEST_SUITE_P(Binding, KitTest, testing::Bool(),
                         [](const auto& sets) { return sets.param ? "Sets" : "Preferred"; });

TEST(ShaderSupport, ReportsMistakesAndHonoursTheVersion) {
  EXPECT_THROW(compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "nonsense"), std::invalid_argument);
  EXPECT_THROW(assemble("OpNonsense"), std::invalid_argument);
  EXPECT_EQ(compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, "void main() {}", 3).at(1), 0x10300U);
  EXPECT_EQ(assemble("OpCapability Shader", 0).at(1), 0x10000U);
}

}  // namespace
}  // namespace tuff::test
