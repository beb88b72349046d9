#include "api/descriptor/update_template.hpp"

#include "api/entry_points.hpp"

namespace tuff::api {

UpdateTemplate::UpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
    : entries_(info.pDescriptorUpdateEntries,
               info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
      bindPoint_(info.pipelineBindPoint) {}

void UpdateTemplate::apply(const SetContents& set, const void* data) const {
  for (const VkDescriptorUpdateTemplateEntry& entry : entries_) {
    set.write(entry, data);
  }
}

VkResult vkCreateDescriptorUpdateTemplate(VkDevice device,
                                          const VkDescriptorUpdateTemplateCreateInfo* info,
                                          const VkAllocationCallbacks* allocator,
                                          VkDescriptorUpdateTemplate* updateTemplate) {
  return create<UpdateTemplate>(device, allocator, updateTemplate, *info);
}

void vkDestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate updateTemplate,
                                       const VkAllocationCallbacks* allocator) {
  destroy<UpdateTemplate>(device, allocator, updateTemplate);
}

void vkUpdateDescriptorSetWithTemplate(VkDevice /*device*/, VkDescriptorSet set,
                                       VkDescriptorUpdateTemplate updateTemplate,
                                       const void* data) {
  UpdateTemplate::from(updateTemplate)->apply(DescriptorSet::from(set)->contents(), data);
}

}  // namespace tuff::api
