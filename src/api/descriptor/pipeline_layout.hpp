// A pipeline layout: the layouts of its sets, and how many bytes of push constants it has.
#pragma once

#include <memory>
#include <vector>

#include "api/object.hpp"
#include "program/binding_map.hpp"

namespace tuff::api {

class SetLayout;

class PipelineLayout : public Object<PipelineLayout, VkPipelineLayout> {
public:
  explicit PipelineLayout(const VkPipelineLayoutCreateInfo& info);

  const std::shared_ptr<const program::BindingMap>& bindingMap() const { return bindingMap_; }
  // Fails if the layout has no such set.
  const SetLayout& set(uint32_t index) const;

private:
  std::vector<const SetLayout*> sets_;  // The map keeps them alive
  std::shared_ptr<const program::BindingMap> bindingMap_;
};

}  // namespace tuff::api
