// A sampler, which is nothing but its descriptor, and the Y'CbCr conversion that it may have.
#pragma once

#include <tuff/descriptors.h>

#include "api/object.hpp"
#include "resource/image_descriptor.hpp"

namespace tuff::api {

class SamplerYcbcrConversion : public Object<SamplerYcbcrConversion, VkSamplerYcbcrConversion> {
public:
  explicit SamplerYcbcrConversion(const VkSamplerYcbcrConversionCreateInfo& info)
      : state_{info.ycbcrModel, info.ycbcrRange, {info.xChromaOffset, info.yChromaOffset}},
        components_(info.components) {}

  // The one that a pNext chain names, or null.
  static const SamplerYcbcrConversion* in(const void* chain);

  // The sampler's descriptor takes the state, and the view's takes the swizzle.
  const resource::YcbcrConversion& state() const { return state_; }
  const VkComponentMapping& components() const { return components_; }

private:
  resource::YcbcrConversion state_;
  VkComponentMapping components_;
};

class Sampler : public Object<Sampler, VkSampler> {
public:
  explicit Sampler(const VkSamplerCreateInfo& info);

  const TuffSamplerDescriptor& descriptor() const { return descriptor_; }

private:
  TuffSamplerDescriptor descriptor_;
};

}  // namespace tuff::api
