// The workloads that measure descriptors themselves: writing them, and having many bound.
#include <algorithm>

#include "bench/trial.hpp"
#include "bench/workload.hpp"
#include "shaders/bench_pick.comp.h"

namespace tuff::bench {
namespace {

// Sets of storage buffer descriptors. Counting through all sets, descriptor `n` refers to a word
// that holds `n % kDistinct`, so a shader can tell whether it was written.
class Table {
public:
  Table(const kit::Context& context, uint32_t setCount, uint32_t perSet)
      : context_(context),
        setCount_(setCount),
        perSet_(withinLimits(context, perSet)),
        strideBytes_(std::max<VkDeviceSize>(
            context.properties().limits.minStorageBufferOffsetAlignment, sizeof(uint32_t))),
        words_(context, kDistinct * strideBytes_),
        results_(context, kDispatches * sizeof(uint32_t)),
        resultLayout_(context, {kit::Binding{}}),
        layout_(context, {kit::Binding{.count = perSet}}),
        descriptors_(context, layouts()),
        pipeline_(context,
                  kit::ComputeDescription{{kPickComp, {perSet}}, {&resultLayout_, &layout_}}),
        commands_(context) {
    for (uint32_t value = 0; value < kDistinct; ++value) {
      words_.as<uint32_t>()[value * strideBytes_ / sizeof(uint32_t)] = value;
    }
    descriptors_.write({.set = setCount}, kit::storageBuffer(results_));
  }

  // One call for each descriptor, made directly so that only the driver is timed.
  void writeAll() {
    if (layout_.model() == kit::BindingModel::Sets) {
      updateSets();
    } else {
      getDescriptors();
    }
  }

  // Records and runs dispatches that each bind a set and read one descriptor of it.
  void dispatch() {
    commands_.restart();
    pipeline_.bind(commands_);
    descriptors_.attach(commands_);
    descriptors_.select(commands_, pipeline_, 0, setCount_);
    for (uint32_t index = 0; index < kDispatches; ++index) {
      descriptors_.select(commands_, pipeline_, 1, picked(index) / perSet_);
      pipeline_.push(commands_, std::array{picked(index) % perSet_, index});
      vkCmdDispatch(commands_, 1, 1, 1);
    }
    commands_.run();
  }

  void check() const {
    for (uint32_t index = 0; index < kDispatches; ++index) {
      expectNear(results_.as<uint32_t>()[index], picked(index) % kDistinct, 0, index);
    }
  }

private:
  static constexpr uint32_t kDistinct = 1021;
  static constexpr uint32_t kDispatches = 100;

  static uint32_t withinLimits(const kit::Context& context, uint32_t perSet) {
    kit::require(perSet < context.properties().limits.maxPerStageDescriptorStorageBuffers,
                 "room for this many storage buffers in one stage");
    return perSet;
  }

  // The table's sets, and then one for the results.
  std::vector<const kit::SetLayout*> layouts() const {
    std::vector<const kit::SetLayout*> layouts(setCount_, &layout_);
    layouts.push_back(&resultLayout_);
    return layouts;
  }

  // Spread evenly from the first descriptor to the last.
  uint32_t picked(uint32_t dispatch) const {
    return dispatch * (setCount_ * perSet_ - 1) / (kDispatches - 1);
  }

  VkDeviceSize wordOffsetBytes(uint32_t set, uint32_t element) const {
    return (set * perSet_ + element) % kDistinct * strideBytes_;
  }

  void updateSets() {
    const auto update = TUFF_DEVICE_FUNCTION(context_, vkUpdateDescriptorSets);
    VkDescriptorBufferInfo range{words_.handle(), 0, sizeof(uint32_t)};
    VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                               .descriptorCount = 1,
                               .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                               .pBufferInfo = &range};
    for (uint32_t set = 0; set < setCount_; ++set) {
      write.dstSet = descriptors_.set(set);
      for (uint32_t element = 0; element < perSet_; ++element) {
        write.dstArrayElement = element;
        range.offset = wordOffsetBytes(set, element);
        update(context_.device(), 1, &write, 0, nullptr);
      }
    }
  }

  void getDescriptors() {
    const auto get = context_.descriptorBuffer().getDescriptor;
    VkDescriptorAddressInfoEXT range{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT,
                                     .range = sizeof(uint32_t)};
    const VkDescriptorGetInfoEXT info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT,
                                      .type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                      .data = {.pStorageBuffer = &range}};
    const size_t sizeBytes = context_.descriptorSizeBytes(info.type);
    std::byte* firstArray = descriptors_.buffer().as().data() + layout_.offsetBytes(0);
    for (uint32_t set = 0; set < setCount_; ++set) {
      std::byte* array = firstArray + descriptors_.setOffsetBytes(set);
      for (uint32_t element = 0; element < perSet_; ++element) {
        range.address = words_.address() + wordOffsetBytes(set, element);
        get(context_.device(), &info, sizeBytes, array + element * sizeBytes);
      }
    }
  }

  const kit::Context& context_;
  uint32_t setCount_;
  uint32_t perSet_;
  VkDeviceSize strideBytes_;
  kit::Buffer words_;
  kit::Buffer results_;
  kit::SetLayout resultLayout_;
  kit::SetLayout layout_;
  kit::Descriptors descriptors_;
  kit::Pipeline pipeline_;
  kit::CommandBuffer commands_;
};

void writeMillion(Trial& trial) {
  // Few enough to a set for every driver's limits.
  constexpr uint32_t kPerSet = 25;
  Table table(trial.context(), trial.pick(1'000'000U, 10'000U) / kPerSet, kPerSet);
  trial.time([&] { table.writeAll(); });
  table.dispatch();
  table.check();
}

void dispatchWith(Trial& trial, uint32_t descriptorCount) {
  Table table(trial.context(), 1, descriptorCount);
  table.writeAll();
  trial.time([&] { table.dispatch(); });
  table.check();
}

}  // namespace

std::vector<Workload> descriptorWorkloads() {
  return {
      {Kind::Descriptors, "write-million", "write a million buffer descriptors, one call each",
       writeMillion},
      {Kind::Descriptors, "bind-ten", "100 dispatches, each binding a set of ten descriptors",
       [](Trial& trial) { dispatchWith(trial, 10); }},
      {.kind = Kind::Descriptors,
       .name = "bind-million",
       .description = "100 dispatches, each binding a set of a million descriptors",
       .run = [](Trial& trial) { dispatchWith(trial, trial.pick(1'000'000U, 10'000U)); },
       .baseline = "bind-ten"},
  };
}

}  // namespace tuff::bench
