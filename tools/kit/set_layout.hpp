// A descriptor set layout, for sets or for descriptor buffers.
#pragma once

#include <optional>
#include <vector>

#include "kit/context.hpp"

namespace tuff::kit {

struct Binding {
  uint32_t number = 0;
  VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  uint32_t count = 1;
  VkShaderStageFlags stages = VK_SHADER_STAGE_ALL;
  // The update-after-bind flags are dropped for descriptor buffers, where they go without saying.
  VkDescriptorBindingFlags flags = 0;
  std::vector<VkSampler> immutableSamplers;
  std::vector<VkDescriptorType> mutableTypes;
};

class SetLayout {
public:
  // An unset `model` means the context's.
  SetLayout(const Context& context, std::vector<Binding> bindings,
            std::optional<BindingModel> model = std::nullopt,
            VkDescriptorSetLayoutCreateFlags flags = 0);

  VkDescriptorSetLayout handle() const { return layout_; }
  BindingModel model() const { return model_; }
  const std::vector<Binding>& bindings() const { return bindings_; }
  const Binding& binding(uint32_t number) const { return bindings_[indexOf(number)]; }
  bool updatesAfterBind() const;

  // The driver's answers, for descriptor buffers only.
  VkDeviceSize sizeBytes() const { return sizeBytes_; }
  VkDeviceSize offsetBytes(uint32_t number) const { return offsetsBytes_.at(indexOf(number)); }

private:
  size_t indexOf(uint32_t number) const;
  void createLayout(VkDevice device, VkDescriptorSetLayoutCreateFlags createFlags);

  std::vector<Binding> bindings_;
  BindingModel model_;
  Owned<VkDescriptorSetLayout> layout_;
  VkDeviceSize sizeBytes_ = 0;
  std::vector<VkDeviceSize> offsetsBytes_;
};

}  // namespace tuff::kit
