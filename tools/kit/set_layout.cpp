#include "kit/set_layout.hpp"

#include <algorithm>

namespace tuff::kit {

SetLayout::SetLayout(const Context& context, std::vector<Binding> bindings,
                     std::optional<BindingModel> model, VkDescriptorSetLayoutCreateFlags flags)
    : bindings_(std::move(bindings)), model_(model.value_or(context.bindingModel())) {
  if (model_ == BindingModel::Sets) {
    createLayout(context.device(), flags);
    return;
  }
  require(context.hasDescriptorBuffers(), "descriptor buffers");
  for (Binding& binding : bindings_) {
    binding.flags &= ~(VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                       VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT);
  }
  createLayout(context.device(), flags);
  context.descriptorBuffer().getLayoutSize(context.device(), layout_, &sizeBytes_);
  for (const Binding& binding : bindings_) {
    context.descriptorBuffer().getBindingOffset(context.device(), layout_, binding.number,
                                                &offsetsBytes_.emplace_back());
  }
}

void SetLayout::createLayout(VkDevice device, VkDescriptorSetLayoutCreateFlags createFlags) {
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorBindingFlags> flags;
  std::vector<VkMutableDescriptorTypeListEXT> lists;
  bool hasMutable = false;
  for (const Binding& binding : bindings_) {
    const std::vector<VkSampler>& samplers = binding.immutableSamplers;
    bindings.push_back({binding.number, binding.type, binding.count, binding.stages,
                        samplers.empty() ? nullptr : samplers.data()});
    flags.push_back(binding.flags);
    lists.push_back({countOf(binding.mutableTypes), binding.mutableTypes.data()});
    hasMutable = hasMutable || !binding.mutableTypes.empty();
  }
  const VkMutableDescriptorTypeCreateInfoEXT mutableLists{
      .sType = VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
      .mutableDescriptorTypeListCount = countOf(lists),
      .pMutableDescriptorTypeLists = lists.data()};
  const VkDescriptorSetLayoutBindingFlagsCreateInfo bindingFlags{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
      .pNext = hasMutable ? &mutableLists : nullptr,
      .bindingCount = countOf(flags),
      .pBindingFlags = flags.data()};
  VkDescriptorSetLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                       .pNext = &bindingFlags,
                                       .flags = createFlags,
                                       .bindingCount = countOf(bindings),
                                       .pBindings = bindings.data()};
  if (model_ == BindingModel::DescriptorBuffers) {
    info.flags |= VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
  } else if (updatesAfterBind()) {
    info.flags |= VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT;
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
