#include "kit/set_layout.hpp"

#include <algorithm>

namespace tuff::kit {

SetLayout::SetLayout(const Context& context, std::vector<Binding> bindings,
                     std::optional<BindingModel> model)
    : bindings_(std::move(bindings)), model_(model.value_or(context.bindingModel())) {
  if (model_ == BindingModel::Sets) {
    createLayout(context.device());
    return;
  }
  require(context.hasDescriptorBuffers(), "descriptor buffers");
  for (Binding& binding : bindings_) {
    binding.flags &= ~(VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                       VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT);
  }
  createLayout(context.device());
  context.descriptorBuffer().getLayoutSize(context.device(), layout_, &sizeBytes_);
  for (const Binding& binding : bindings_) {
    context.descriptorBuffer().getBindingOffset(context.device(), layout_, binding.number,
                                                &offsetsBytes_.emplace_back());
  }
}

void SetLayout::createLayout(VkDevice device) {
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorBindingFlags> flags;
  for (const Binding& binding : bindings_) {
    bindings.push_back({binding.number, binding.type, binding.count, binding.stages});
    flags.push_back(binding.flags);
  }
  const VkDescriptorSetLayoutBindingFlagsCreateInfo bindingFlags{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
      .bindingCount = countOf(flags),
      .pBindingFlags = flags.data()};
  VkDescriptorSetLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                       .pNext = &bindingFlags,
                                       .bindingCount = countOf(bindings),
                                       .pBindings = bindings.data()};
  if (model_ == BindingModel::DescriptorBuffers) {
    info.flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
  } else if (updatesAfterBind()) {
    info.flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT;
  }
  layout_ = TUFF_CREATE(device, DescriptorSetLayout, info);
}

bool SetLayout::updatesAfterBind() const {
  return std::any_of(bindings_.begin(), bindings_.end(), [](const Binding& binding) {
    return (binding.flags & VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT) != 0;
  });
}

size_t SetLayout::indexOf(uint32_t number) const {
  for (size_t index = 0; index < bindings_.size(); ++index) {
    if (bindings_[index].number == number) {
      return index;
    }
  }
  throw std::out_of_range("the set layout has no binding " + std::to_string(number));
}

}  // namespace tuff::kit
