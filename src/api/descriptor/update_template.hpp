// A descriptor update template: a list of writes whose data come later.
#pragma once

#include <vector>

#include "api/descriptor/descriptor_set.hpp"
#include "api/object.hpp"

namespace tuff::api {

class UpdateTemplate : public Object<UpdateTemplate, VkDescriptorUpdateTemplate> {
public:
  explicit UpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info);

  void apply(const SetContents& set, const void* data) const;
  // Only a template for push descriptors has one.
  VkPipelineBindPoint bindPoint() const { return bindPoint_; }

private:
  std::vector<VkDescriptorUpdateTemplateEntry> entries_;
  VkPipelineBindPoint bindPoint_;
};

}  // namespace tuff::api
