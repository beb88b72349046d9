// VkPipelineCache, through the loader.
#include <random>

#include "support/fixture.hpp"

namespace tuff::test {
namespace {

using Data = std::vector<std::byte>;

constexpr size_t kHeaderBytes = sizeof(VkPipelineCacheHeaderVersionOne);

class PipelineCache : public TuffTest {
protected:
  void TearDown() override {
    for (VkPipelineCache cache : caches_) {
      vkDestroyPipelineCache(device(), cache, nullptr);
    }
    TuffTest::TearDown();
  }

  VkPipelineCache newCache(const Data& data = {}) {
    const VkPipelineCacheCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                         .initialDataSize = data.size(),
                                         .pInitialData = data.data()};
    EXPECT_EQ(vkCreatePipelineCache(device(), &info, nullptr, &caches_.emplace_back()), VK_SUCCESS);
    return caches_.back();
  }

  Data dataOf(VkPipelineCache cache) {
    size_t size = 0;
    vkGetPipelineCacheData(device(), cache, &size, nullptr);
    Data data(size);
    EXPECT_EQ(vkGetPipelineCacheData(device(), cache, &size, data.data()), VK_SUCCESS);
    return data;
  }

  // Creates a pipeline whose code depends on `number`, and says whether the cache had it.
  bool hits(VkPipelineCache cache, uint32_t number, VkPipelineCreateFlags flags = 0) {
    const Spirv code = compileGlsl(
        VK_SHADER_STAGE_COMPUTE_BIT,
        "shared uint word; void main() { atomicAdd(word, " + std::to_string(number) + "); }");
    const VkShaderModuleCreateInfo module{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                          .codeSize = code.size() * sizeof(uint32_t),
                                          .pCode = code.data()};
    const VkPipelineLayoutCreateInfo layoutInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    VkPipelineCreationFeedback feedback{};
    const VkPipelineCreationFeedbackCreateInfo feedbackInfo{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO,
        .pPipelineCreationFeedback = &feedback};
    VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .pNext = &feedbackInfo,
        .flags = flags,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .pNext = &module,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"}};
    vkCreatePipelineLayout(device(), &layoutInfo, nullptr, &info.layout);
    VkPipeline pipeline = VK_NULL_HANDLE;
    const VkResult result = vkCreateComputePipelines(device(), cache, 1, &info, nullptr, &pipeline);
    vkDestroyPipeline(device(), pipeline, nullptr);
    vkDestroyPipelineLayout(device(), info.layout, nullptr);
    const bool hit =
        (feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT) != 0;
    EXPECT_EQ(result, hit || flags == 0 ? VK_SUCCESS : VK_PIPELINE_COMPILE_REQUIRED);
    return hit;
  }

  bool holds(VkPipelineCache cache, uint32_t number) {
    return hits(cache, number, VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT);
  }

private:
  std::vector<VkPipelineCache> caches_;
};

TEST_F(PipelineCache, SurvivesSavingAndMerging) {
  const std::array sources{newCache(), newCache()};
  EXPECT_FALSE(holds(sources[0], 1));
  EXPECT_FALSE(hits(sources[0], 1));
  EXPECT_TRUE(hits(sources[0], 1));
  EXPECT_FALSE(hits(sources[1], 2));

  VkPipelineCache merged = newCache();
  ASSERT_EQ(vkMergePipelineCaches(device(), merged, sources.size(), sources.data()), VK_SUCCESS);
  VkPipelineCache restored = newCache(dataOf(merged));
  EXPECT_TRUE(holds(restored, 1));
  EXPECT_TRUE(holds(restored, 2));
  EXPECT_FALSE(holds(restored, 3));
}

TEST_F(PipelineCache, ASmallBufferGetsWholeRecords) {
  VkPipelineCache cache = newCache();
  hits(cache, 1);
  hits(cache, 2);
  Data data = dataOf(cache);
  size_t size = data.size() - 1;
  EXPECT_EQ(vkGetPipelineCacheData(device(), cache, &size, data.data()), VK_INCOMPLETE);
  data.resize(size);
  VkPipelineCache part = newCache(data);
  EXPECT_NE(holds(part, 1), holds(part, 2));
}

TEST_F(PipelineCache, DamagedOrForeignDataIsIgnoredAndRefilled) {
  VkPipelineCache original = newCache();
  hits(original, 1);
  const Data whole = dataOf(original);
  std::mt19937 random(1);
  for (uint32_t trial = 0; trial < 40; ++trial) {
    Data damaged = whole;
    if (trial % 4 == 0) {
      damaged.resize(random() % whole.size());
    } else {
      damaged[random() % (trial % 4 == 1 ? kHeaderBytes : whole.size())] ^= std::byte{1}
                                                                            << random() % 8;
    }
    VkPipelineCache cache = newCache(damaged);
    EXPECT_FALSE(hits(cache, 1));
    EXPECT_EQ(dataOf(cache), whole);
  }
}

}  // namespace
}  // namespace tuff::test
