// Descriptor sets: pools, updates and dynamic offsets.
#include <algorithm>
#include <map>
#include <random>

#include "descriptors/rig.hpp"

namespace tuff::test {
namespace {

class Pool {
public:
  Pool(VkDevice device, uint32_t maxSets, const std::vector<VkDescriptorPoolSize>& sizes)
      : device_(device) {
    const VkDescriptorPoolCreateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                          nullptr,
                                          VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                                          maxSets,
                                          kit::countOf(sizes),
                                          sizes.data()};
    pool_ = TUFF_CREATE(device, DescriptorPool, info);
  }

  // Adds to `sets` on success.
  VkResult allocate(const std::vector<VkDescriptorSetLayout>& layouts,
                    const Values& variableCounts = {}) {
    const VkDescriptorSetVariableDescriptorCountAllocateInfo counts{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr,
        kit::countOf(variableCounts), variableCounts.data()};
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, &counts,
                                           pool_, kit::countOf(layouts), layouts.data()};
    std::vector<VkDescriptorSet> handles(layouts.size(), reinterpret_cast<VkDescriptorSet>(this));
    const VkResult result = vkAllocateDescriptorSets(device_, &info, handles.data());
    if (result == VK_SUCCESS) {
      sets.insert(sets.end(), handles.begin(), handles.end());
    } else {
      EXPECT_EQ(handles, std::vector<VkDescriptorSet>(layouts.size()));
    }
    return result;
  }

  void free(size_t index) {
    const std::array<VkDescriptorSet, 2> handles{VK_NULL_HANDLE, sets.at(index)};
    EXPECT_EQ(vkFreeDescriptorSets(device_, pool_, 2, handles.data()), VK_SUCCESS);
    std::erase(sets, handles[1]);
  }

  void reset() {
    EXPECT_EQ(vkResetDescriptorPool(device_, pool_, 0), VK_SUCCESS);
    sets.clear();
  }

  std::vector<VkDescriptorSet> sets;

private:
  VkDevice device_;
  kit::Owned<VkDescriptorPool> pool_;
};

Values readSet(Probe& probe, VkDescriptorSet set) {
  return probe.run([&](VkCommandBuffer commands) {
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, probe.pipeline().layout(), 0,
                            1, &set, 0, nullptr);
  });
}

void update(VkDevice device, const std::vector<VkWriteDescriptorSet>& writes,
            const std::vector<VkCopyDescriptorSet>& copies = {}) {
  vkUpdateDescriptorSets(device, kit::countOf(writes), writes.data(), kit::countOf(copies),
                         copies.data());
}

struct Element {
  VkDescriptorSet set;
  uint32_t binding;
  uint32_t element;
};

VkCopyDescriptorSet copyOf(Element from, Element to, uint32_t count) {
  return {VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET,
          nullptr,
          from.set,
          from.binding,
          from.element,
          to.set,
          to.binding,
          to.element,
          count};
}

TEST_P(Sets, AFullPoolSaysSoQuietlyAndRecovers) {
  const kit::SetLayout two(context(), {{0, kUniform}, {1000, kUniform}});
  const kit::SetLayout empty(context(), {});
  Pool pool(device(), 4, {{kUniform, 1}, {kUniform, 5}});
  EXPECT_EQ(captureStderr([&] {
              for (int round = 0; round < 2; ++round) {
                EXPECT_EQ(pool.allocate(std::vector(4, two.handle())), VK_ERROR_OUT_OF_POOL_MEMORY);
                EXPECT_EQ(pool.allocate(std::vector(3, two.handle())), VK_SUCCESS);
                EXPECT_EQ(pool.allocate({two.handle()}), VK_ERROR_OUT_OF_POOL_MEMORY);
                EXPECT_EQ(pool.allocate({empty.handle()}), VK_SUCCESS);
                EXPECT_EQ(pool.allocate({empty.handle()}), VK_ERROR_OUT_OF_POOL_MEMORY);
                pool.free(1);
                EXPECT_EQ(pool.allocate({two.handle()}), VK_SUCCESS);
                pool.reset();
              }
            }),
            "");
}

TEST_P(Sets, FragmentationIsNamedAndHeals) {
  const kit::SetLayout one(context(), {{0, kStorage, 1}});
  const kit::SetLayout two(context(), {{0, kStorage, 2}});
  Pool pool(device(), 9, {{kStorage, 4}});
  ASSERT_EQ(pool.allocate(std::vector(4, one.handle())), VK_SUCCESS);
  pool.free(2);
  pool.free(0);
  EXPECT_EQ(pool.allocate({two.handle()}), VK_ERROR_FRAGMENTED_POOL);
  pool.free(0);
  EXPECT_EQ(pool.allocate({two.handle(), one.handle()}), VK_SUCCESS);
}

TEST_P(Sets, PoolsDoNotFragmentWithoutFreesOrWithEqualSets) {
  const kit::SetLayout mixed(context(), {{0, kInline, 4}, {1, kCombined}, {2, kStorage}});
  const kit::SetLayout small(context(), {{0, kStorage, 3}});
  Pool pool(device(), 40, {{kInline, 80}, {kCombined, 20}, {kStorage, 80}});
  for (int pair = 0; pair < 20; ++pair) {
    ASSERT_EQ(pool.allocate({mixed.handle(), small.handle()}), VK_SUCCESS);
  }

  Pool equal(device(), 20, {{kStorage, 60}});
  std::mt19937 random(1);
  std::map<VkDescriptorSet, uint32_t> held;
  for (uint32_t value = 0; value < 200; ++value) {
    while (equal.sets.size() == 20 || (!equal.sets.empty() && random() % 3 == 0)) {
      equal.free(random() % equal.sets.size());
    }
    ASSERT_EQ(equal.allocate({small.handle()}), VK_SUCCESS);
    update(device(), {writeOf(equal.sets.back(), 0, 2, marked(kStorage, value))});
    held[equal.sets.back()] = value;
  }
  Probe probe(context(), {&small}, {{0, 0, 2}});
  for (VkDescriptorSet set : equal.sets) {
    EXPECT_EQ(readSet(probe, set), Values{held[set]});
  }
}

TEST_P(Sets, AVariableCountTakesOnlyWhatItAsksFor) {
  const kit::SetLayout layout(context(), {{0, kStorage, 1 << 20, kAllStages, kVariableCount}});
  Pool pool(device(), 3, {{kStorage, 5}});
  ASSERT_EQ(pool.allocate({layout.handle(), layout.handle()}, {2, 3}), VK_SUCCESS);
  EXPECT_EQ(pool.allocate({layout.handle()}, {1}), VK_ERROR_OUT_OF_POOL_MEMORY);
  update(device(), {writeOf(pool.sets[0], 0, 1, marked(kStorage, 1)),
                    writeOf(pool.sets[1], 0, 0, marked(kStorage, 2))});
  EXPECT_TRUE(isOneLineWith(
      captureStderr([&] { update(device(), {writeOf(pool.sets[0], 0, 2, marked(kStorage, 3))}); }),
      "past the end of binding 0"));
  Probe probe(context(), {&layout}, elementsOf(0, 0, 3));
  EXPECT_EQ(readSet(probe, pool.sets[0]), (Values{0, 1, 0}));
  EXPECT_EQ(readSet(probe, pool.sets[1]), (Values{2, 0, 0}));

  // A new set holds nothing of the one that lay there before.
  pool.reset();
  ASSERT_EQ(pool.allocate({layout.handle()}, {3}), VK_SUCCESS);
  EXPECT_EQ(readSet(probe, pool.sets[0]), (Values{0, 0, 0}));
}

TEST_P(Sets, WritesCopiesAndTemplatesRollOver) {
  const kit::SetLayout source(
      context(), {{0, kUniform, 2}, {1, kSampler, 0}, {3, kUniform, 1}, {4, kUniform, 2}});
  const kit::SetLayout destination(context(), {{0, kUniform, 1}, {1, kUniform, 4}});
  const kit::Descriptors sets(context(), {&source, &destination});
  const std::array resources{marked(kUniform, 1), marked(kUniform, 2), marked(kUniform, 3),
                             marked(kUniform, 4)};
  const std::array infos{resources[0].buffer, resources[1].buffer, resources[2].buffer};
  VkWriteDescriptorSet write = writeOf(sets.set(0), 0, 1, resources[0]);
  write.descriptorCount = 3;
  write.pBufferInfo = infos.data();
  // Writes come before copies, and each kind goes in order.
  update(device(), {write, writeOf(sets.set(0), 3, 0, resources[3])},
         {copyOf({sets.set(0), 0, 1}, {sets.set(1), 0, 0}, 3),
          copyOf({sets.set(1), 0, 0}, {sets.set(1), 1, 3}, 1)});
  Probe probe(context(), {&destination}, {{0, 0}, {0, 1, 0}, {0, 1, 1}, {0, 1, 2}, {0, 1, 3}});
  EXPECT_EQ(readSet(probe, sets.set(1)), (Values{1, 4, 3, 0, 1}));

  const VkDescriptorUpdateTemplateEntry entry{
      0,
      0,
      3,
      kUniform,
      sizeof(kit::Resource) + offsetof(kit::Resource, buffer),
      sizeof(kit::Resource)};
  const VkDescriptorUpdateTemplateCreateInfo info{
      VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
      nullptr,
      0,
      1,
      &entry,
      VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,
      destination.handle()};
  vkUpdateDescriptorSetWithTemplate(device(), sets.set(1),
                                    TUFF_CREATE(device(), DescriptorUpdateTemplate, info),
                                    resources.data());
  EXPECT_EQ(readSet(probe, sets.set(1)), (Values{2, 3, 4, 0, 1}));
}

TEST_P(Sets, InlineBlocksAndMutableDescriptorsAreCopied) {
  const kit::SetLayout layout(
      context(),
      {{0, kInline, 8},
       {1, kInline, 12},
       {2, kStorage, 2},
       {.number = 3, .type = kMutable, .count = 2, .mutableTypes = {kStorageImage, kStorage}}});
  kit::Descriptors sets(context(), {&layout, &layout});
  sets.writeInline({0, 0, 4}, Bytes(Values{1, 2, 3}).span());
  sets.write({0, 2, 0}, marked(kStorage, 4));
  sets.write({0, 2, 1}, marked(kStorage, 5));
  update(device(), {},
         {copyOf({sets.set(0), 0, 4}, {sets.set(1), 1, 0}, 12),
          copyOf({sets.set(0), 2, 0}, {sets.set(1), 3, 0}, 2),
          copyOf({sets.set(1), 3, 1}, {sets.set(1), 2, 0}, 1)});
  Probe probe(context(), {&layout},
              {{0, 1, 0},
               {0, 1, 1},
               {0, 1, 2},
               {0, 3, 0, kStorage},
               {0, 3, 1, kStorage},
               {0, 2, 0},
               {0, 2, 1}});
  EXPECT_EQ(readSet(probe, sets.set(1)), (Values{1, 2, 3, 4, 5, 5, 0}));
}

TEST_P(Sets, ImmutableSamplersStayAndUnusedMembersAreIgnored) {
  const auto garbage = []<class Handle>(Handle& handle) {
    std::memset(&handle, 0x5a, sizeof(Handle));
  };
  std::vector<VkSampler> ignored(1);
  garbage(ignored[0]);
  const kit::SetLayout layout(
      context(), {{.number = 0, .type = kSampledImage, .immutableSamplers = ignored},
                  {.number = 1, .type = kSampler, .immutableSamplers = {markedSampler(2)}},
                  {.number = 2,
                   .type = kCombined,
                   .count = 2,
                   .immutableSamplers = {markedSampler(3), markedSampler(4)}},
                  {3, kCombined},
                  {4, kSampler}});
  kit::Descriptors sets(context(), {&layout});
  kit::Resource sampler = marked(kSampler, 5);
  garbage(sampler.image.imageView);
  sets.write({0, 4}, sampler);
  sets.write({0, 0}, {kSampledImage, {ignored[0], markedView(1)}});
  sets.write({0, 2, 0}, kit::combinedImage(markedView(3), ignored[0]));
  sets.write({0, 3}, kit::combinedImage(markedView(4), markedSampler(99)));
  update(device(), {}, {copyOf({sets.set(0), 3, 0}, {sets.set(0), 2, 1}, 1)});
  EXPECT_EQ(Probe(context(), {&layout}, {{0, 0}, {0, 1}, {0, 2, 0}, {0, 2, 1}, {0, 4}}).run(sets),
            (Values{1, 2, 3, 4, 5}));
}

TEST_P(Sets, DynamicOffsetsGoBySetThenBindingThenElement) {
  constexpr VkDescriptorType kDynamicUniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
  constexpr VkDescriptorType kDynamicStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  const kit::SetLayout layout(context(),
                              {{5, kDynamicUniform, 1}, {3, kStorage}, {1, kDynamicStorage, 2}});
  kit::Descriptors sets(context(), {&layout});
  Values words(1024);
  std::generate(words.begin(), words.end(), [next = 0]() mutable { return 4 * next++; });
  const kit::Buffer ownOffsets = kit::Buffer::from(context(), words);
  for (const kit::DescriptorPlace place : {kit::DescriptorPlace{0, 1, 0}, {0, 1, 1}, {0, 5, 0}}) {
    sets.write(place, {.type = layout.binding(place.binding).type,
                       .buffer = {ownOffsets.handle(), 256, 16}});
  }
  sets.write({0, 3}, {.type = kStorage, .buffer = {ownOffsets.handle(), 4092, VK_WHOLE_SIZE}});
  for (const Indexing indexing : {Indexing::Constant, Indexing::NonUniform}) {
    Probe probe(context(), {&layout, &layout},
                {{0, 1, 0}, {0, 1, 1}, {0, 5}, {1, 1, 0}, {1, 1, 1}, {1, 5}, {0, 3}},
                {.indexing = indexing});
    EXPECT_EQ(probe.run([&](VkCommandBuffer commands) {
      const std::array handles{sets.set(0), sets.set(0)};
      Values offsets{4, 8, 512, 12, 2000, 1024};
      vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, probe.pipeline().layout(),
                              0, 2, handles.data(), 6, offsets.data());
      offsets.assign(6, 0);
    }),
              (Values{260, 264, 768, 268, 2256, 1280, 4092}));
  }
}

TEST_P(Sets, SetsAndPipelinesOutliveTheirLayouts) {
  auto layout =
      std::make_unique<kit::SetLayout>(context(), std::vector<kit::Binding>{{2, kStorage}});
  Pool pool(device(), 1, {{kStorage, 1}});
  ASSERT_EQ(pool.allocate({layout->handle()}), VK_SUCCESS);
  Probe probe(context(), {layout.get()}, {{0, 2}});
  layout.reset();
  update(device(), {writeOf(pool.sets[0], 2, 0, marked(kStorage, 7))});
  EXPECT_EQ(readSet(probe, pool.sets[0]), Values{7});
}

TEST_P(Sets, MistakesGetOneLine) {
  const kit::SetLayout layout(context(),
                              {{0, kStorage}, {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC}});
  kit::Descriptors sets(context(), {&layout});
  const Probe probe(context(), {&layout}, {{}});
  const kit::Resource image = marked(kStorageImage, 1);
  EXPECT_TRUE(
      isOneLineWith(captureStderr([&] { sets.write({0, 0}, image); }), "binding 0 cannot hold"));
  EXPECT_TRUE(isOneLineWith(captureStderr([&] { sets.write({0, 7}, image); }), "binding 7"));
  kit::CommandBuffer commands(context());
  EXPECT_TRUE(isOneLineWith(captureStderr([&] { sets.bind(commands, probe.pipeline()); }),
                            "dynamic offsets"));
  commands.restart();
  EXPECT_TRUE(isOneLineWith(captureStderr([&] {
                              vkCmdPushConstants(commands, probe.pipeline().layout(), kAllStages,
                                                 252, 8, &image);
                            }),
                            "maxPushConstantsSize"));
  EXPECT_LT(vkEndCommandBuffer(commands), VK_SUCCESS);
}

}  // namespace
}  // namespace tuff::test
