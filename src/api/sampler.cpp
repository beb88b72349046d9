#include "api/sampler.hpp"

#include "api/chain.hpp"
#include "api/entry_points.hpp"

namespace tuff::api {
namespace {

resource::SamplerExtensions extensionsIn(const void* chain) {
  resource::SamplerExtensions extensions;
  if (const auto* reduction = findInChain<VkSamplerReductionModeCreateInfo>(chain)) {
    extensions.reduction = reduction->reductionMode;
  }
  if (const auto* border = findInChain<VkSamplerCustomBorderColorCreateInfoEXT>(chain)) {
    extensions.customBorderColor = border->customBorderColor;
  }
  if (const SamplerYcbcrConversion* conversion = SamplerYcbcrConversion::in(chain)) {
    extensions.ycbcr = conversion->state();
  }
  return extensions;
}

}  // namespace

const SamplerYcbcrConversion* SamplerYcbcrConversion::in(const void* chain) {
  const auto* info = findInChain<VkSamplerYcbcrConversionInfo>(chain);
  return info != nullptr ? from(info->conversion) : nullptr;
}

Sampler::Sampler(const VkSamplerCreateInfo& info)
    : descriptor_(resource::samplerDescriptor(info, extensionsIn(info.pNext))) {}

VkResult vkCreateSampler(VkDevice device, const VkSamplerCreateInfo* info,
                         const VkAllocationCallbacks* allocator, VkSampler* sampler) {
  return create<Sampler>(device, allocator, sampler, *info);
}

void vkDestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* allocator) {
  destroy<Sampler>(device, allocator, sampler);
}

VkResult vkCreateSamplerYcbcrConversion(VkDevice device,
                                        const VkSamplerYcbcrConversionCreateInfo* info,
                                        const VkAllocationCallbacks* allocator,
                                        VkSamplerYcbcrConversion* conversion) {
  return create<SamplerYcbcrConversion>(device, allocator, conversion, *info);
}

void vkDestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion conversion,
                                     const VkAllocationCallbacks* allocator) {
  destroy<SamplerYcbcrConversion>(device, allocator, conversion);
}

}  // namespace tuff::api
