// A sampler, which is nothing but its descriptor.
#pragma once

#include <tuff/descriptors.h>

#include "api/object.hpp"

namespace tuff::api {

class Sampler : public Object<Sampler, VkSampler> {
public:
  explicit Sampler(const VkSamplerCreateInfo& info);

  const TuffSamplerDescriptor& descriptor() const { return descriptor_; }

private:
  TuffSamplerDescriptor descriptor_;
};

}  // namespace tuff::api
