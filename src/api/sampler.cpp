#include "api/sampler.hpp"

#include "api/chain.hpp"
#include "api/entry_points.hpp"
#include "base/error.hpp"
#include "resource/image_descriptor.hpp"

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
  return extensions;
}

}  // namespace

Sampler::Sampler(const VkSamplerCreateInfo& info)
    : descriptor_(resource::samplerDescriptor(info, extensionsIn(info.pNext))) {}

VkResult vkCreateSampler(VkDevice device, const VkSamplerCreateInfo* info,
                         const VkAllocationCallbacks* allocator, VkSampler* sampler) {
  return create<Sampler>(device, allocator, sampler, *info);
}

void vkDestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* allocator) {
  destroy<Sampler>(device, allocator, sampler);
}

VkResult vkCreateSamplerYcbcrConversion(VkDevice /*device*/,
                                        const VkSamplerYcbcrConversionCreateInfo* /*info*/,
                                        const VkAllocationCallbacks* /*allocator*/,
                                        VkSamplerYcbcrConversion* conversion) {
  *conversion = VK_NULL_HANDLE;
  fail(VK_ERROR_FEATURE_NOT_PRESENT, "the device lacks the feature samplerYcbcrConversion");
}

// The only conversion that can be destroyed is VK_NULL_HANDLE.
void vkDestroySamplerYcbcrConversion(VkDevice /*device*/, VkSamplerYcbcrConversion /*conversion*/,
                                     const VkAllocationCallbacks* /*allocator*/) {}

}  // namespace tuff::api
