// A descriptor pool: one stretch of bytes, which sets of any types share.
#include <algorithm>
#include <deque>
#include <optional>
#include <vector>

#include "api/chain.hpp"
#include "api/descriptor/descriptor_set.hpp"
#include "api/descriptor/free_ranges.hpp"
#include "api/entry_points.hpp"
#include "resource/page_mapping.hpp"

namespace tuff::api {
namespace {

uint64_t capacityBytes(const VkDescriptorPoolCreateInfo& info) {
  const auto packed = resource::DescriptorLayout::of(LayoutChoice::Default);
  uint64_t sumBytes = 0;
  for (uint32_t index = 0; index < info.poolSizeCount; ++index) {
    const VkDescriptorPoolSize& size = info.pPoolSizes[index];
    uint32_t elementBytes = packed.sizeBytes(size.type);
    if (size.type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT) {
      const std::span types = mutableTypes(info.pNext, index);
      elementBytes = types.empty() ? packed.sizeBytes(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER)
                                   : packed.largestBytes(types);
    }
    sumBytes += uint64_t{size.descriptorCount} * elementBytes;
  }
  return sumBytes;
}

class DescriptorPool : public Object<DescriptorPool, VkDescriptorPool> {
public:
  explicit DescriptorPool(const VkDescriptorPoolCreateInfo& info)
      : maxSets_(info.maxSets),
        ranges_(capacityBytes(info)),
        memory_(resource::PageMapping::anywhere(ranges_.freeBytes())) {}

  // Applications fill pools until they fail, so a full pool is a result and not an Error.
  VkResult allocate(const std::shared_ptr<const SetLayout>& layout, uint32_t variableCount,
                    VkDescriptorSet& handle) {
    const uint32_t sizeBytes = layout->sizeBytes(variableCount);
    if (slots_.size() - freeSlots_.size() >= maxSets_ || sizeBytes > ranges_.freeBytes()) {
      return VK_ERROR_OUT_OF_POOL_MEMORY;
    }
    const std::optional<uint64_t> offsetBytes = ranges_.take(sizeBytes);
    if (!offsetBytes) {
      return VK_ERROR_FRAGMENTED_POOL;
    }
    const std::span bytes = zeroedBytes(*offsetBytes, sizeBytes);
    layout->writeImmutableSamplers(bytes);
    const size_t slot = takeSlot();
    handle = slots_[slot].emplace(layout, bytes, slot).handle();
    return VK_SUCCESS;
  }

  void free(std::span<const VkDescriptorSet> handles) {
    for (VkDescriptorSet handle : handles) {
      if (const DescriptorSet* set = DescriptorSet::from(handle)) {
        const std::span bytes = set->contents().bytes;
        ranges_.giveBack(bytes.data() - memory_.data(), bytes.size());
        freeSlots_.push_back(set->poolSlot());
        slots_[freeSlots_.back()].reset();
      }
    }
  }

  void reset() {
    slots_.clear();
    freeSlots_.clear();
    ranges_.reset();
  }

private:
  // A new set holds null descriptors. Fresh pages already do, and cost nothing until written.
  std::span<std::byte> zeroedBytes(uint64_t offsetBytes, uint32_t sizeBytes) {
    const uint64_t endBytes = offsetBytes + sizeBytes;
    std::fill(memory_.data() + offsetBytes,
              memory_.data() + std::clamp(everUsedBytes_, offsetBytes, endBytes), std::byte{0});
    everUsedBytes_ = std::max(everUsedBytes_, endBytes);
    return {memory_.data() + offsetBytes, sizeBytes};
  }

  size_t takeSlot() {
    if (freeSlots_.empty()) {
      slots_.emplace_back();
      return slots_.size() - 1;
    }
    const size_t slot = freeSlots_.back();
    freeSlots_.pop_back();
    return slot;
  }

  uint32_t maxSets_;
  FreeRanges ranges_;
  resource::PageMapping memory_;
  uint64_t everUsedBytes_ = 0;
  std::deque<std::optional<DescriptorSet>> slots_;  // They never move
  std::vector<size_t> freeSlots_;
};

}  // namespace

VkResult vkCreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* info,
                                const VkAllocationCallbacks* allocator, VkDescriptorPool* pool) {
  return create<DescriptorPool>(device, allocator, pool, *info);
}

void vkDestroyDescriptorPool(VkDevice device, VkDescriptorPool pool,
                             const VkAllocationCallbacks* allocator) {
  destroy<DescriptorPool>(device, allocator, pool);
}

VkResult vkResetDescriptorPool(VkDevice /*device*/, VkDescriptorPool pool,
                               VkDescriptorPoolResetFlags /*flags*/) {
  DescriptorPool::from(pool)->reset();
  return VK_SUCCESS;
}

VkResult vkAllocateDescriptorSets(VkDevice /*device*/, const VkDescriptorSetAllocateInfo* info,
                                  VkDescriptorSet* sets) {
  DescriptorPool& pool = *DescriptorPool::from(info->descriptorPool);
  const auto* counts = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info->pNext);
  const std::span handles(sets, info->descriptorSetCount);
  std::fill(handles.begin(), handles.end(), VK_NULL_HANDLE);
  for (uint32_t index = 0; index < handles.size(); ++index) {
    const bool hasCount = counts != nullptr && index < counts->descriptorSetCount;
    const VkResult result =
        pool.allocate(DescriptorSetLayout::from(info->pSetLayouts[index])->layout(),
                      hasCount ? counts->pDescriptorCounts[index] : 0, handles[index]);
    if (result != VK_SUCCESS) {
      pool.free(handles);
      std::fill(handles.begin(), handles.end(), VK_NULL_HANDLE);
      return result;
    }
  }
  return VK_SUCCESS;
}

VkResult vkFreeDescriptorSets(VkDevice /*device*/, VkDescriptorPool pool, uint32_t count,
                              const VkDescriptorSet* sets) {
  DescriptorPool::from(pool)->free({sets, count});
  return VK_SUCCESS;
}

}  // namespace tuff::api
