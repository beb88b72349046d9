// Storage for descriptors, and binding it: one descriptor buffer or one pool behind one interface.
#pragma once

#include <vector>

#include "kit/pipeline.hpp"
#include "kit/resource.hpp"
#include "kit/set_layout.hpp"

namespace tuff::kit {

struct DescriptorPlace {
  uint32_t set = 0;
  uint32_t binding = 0;
  uint32_t element = 0;
};

// One set for each layout given, with any variable count at its upper bound. They share one buffer,
// since a driver may allow no second one.
class Descriptors {
public:
  // The layouts, at least one and all of one binding model, must outlive this.
  Descriptors(const Context& context, std::vector<const SetLayout*> layouts);

  void write(const DescriptorPlace& place, const Resource& resource);
  // To an inline uniform block, whose elements are its bytes.
  void writeInline(const DescriptorPlace& place, std::span<const std::byte> bytes);

  // Makes each set the pipeline's set of the same number.
  void bind(VkCommandBuffer commands, const Pipeline& pipeline) const;

  // The two halves of bind, for switching sets between draws: `attach` once, then `select`
  // makes `set` the pipeline's set number `slot`.
  void attach(VkCommandBuffer commands) const;
  void select(VkCommandBuffer commands, const Pipeline& pipeline, uint32_t slot,
              uint32_t set) const;

  // With sets only.
  VkDescriptorSet set(uint32_t index) const { return sets_.at(index); }
  // With descriptor buffers only.
  const Buffer& buffer() const { return buffer_; }
  VkDeviceSize setOffsetBytes(uint32_t index) const { return offsetsBytes_.at(index); }

private:
  bool usesSets() const { return layouts_.front()->model() == BindingModel::Sets; }
  void allocateSets();
  void allocateBuffer();
  std::byte* bindingInBuffer(const DescriptorPlace& place) const;
  void writeToSet(const DescriptorPlace& place, const Resource& resource);
  void writeToBuffer(const DescriptorPlace& place, const Resource& resource);

  const Context* context_;
  std::vector<const SetLayout*> layouts_;

  Owned<VkDescriptorPool> pool_;
  std::vector<VkDescriptorSet> sets_;
  std::vector<Owned<VkBufferView>> bufferViews_;

  Buffer buffer_;
  VkBufferUsageFlags usage_ = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT;
  std::vector<VkDeviceSize> offsetsBytes_;
};

// The elements of one binding: a single resource, or an array of one type.
struct ResourceArray {
  ResourceArray(const Resource& resource) : elements{resource} {}
  ResourceArray(std::vector<Resource> resources) : elements(std::move(resources)) {}

  std::vector<Resource> elements;
};

// The common case in one step: a set whose bindings 0, 1, ... hold the given resources.
class ResourceSet {
public:
  ResourceSet(const Context& context, const std::vector<ResourceArray>& bindings);
  ResourceSet(const ResourceSet&) = delete;
  ResourceSet& operator=(const ResourceSet&) = delete;

  const SetLayout* layout() const { return &layout_; }
  Descriptors& descriptors() { return descriptors_; }

  // Binds the pipeline, and this as its set 0.
  void bindWith(VkCommandBuffer commands, const Pipeline& pipeline) const;

private:
  SetLayout layout_;
  Descriptors descriptors_;
};

}  // namespace tuff::kit
