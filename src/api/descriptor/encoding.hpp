// Turns resources into tagged descriptor bytes, for sets and descriptor buffers alike. A null
// handle or address gives a null descriptor, with its tag.
#pragma once

#include <tuff/descriptors.h>

#include <algorithm>
#include <cstring>

#include "api/buffer_view.hpp"
#include "api/image_view.hpp"
#include "api/sampler.hpp"

namespace tuff::api {

constexpr TuffDescriptorType tagType(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
      return TUFF_DESCRIPTOR_SAMPLER;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
      return TUFF_DESCRIPTOR_SAMPLED_IMAGE;
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
      return TUFF_DESCRIPTOR_STORAGE_IMAGE;
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
      return TUFF_DESCRIPTOR_INPUT_ATTACHMENT;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
      return TUFF_DESCRIPTOR_UNIFORM_TEXEL_BUFFER;
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
      return TUFF_DESCRIPTOR_STORAGE_TEXEL_BUFFER;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
      return TUFF_DESCRIPTOR_UNIFORM_BUFFER;
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
      return TUFF_DESCRIPTOR_STORAGE_BUFFER;
    default:
      return TUFF_DESCRIPTOR_NONE;
  }
}

template <class Descriptor>
Descriptor tagged(Descriptor descriptor, VkDescriptorType type) {
  descriptor.tag.type = tagType(type);
  descriptor.tag.check = tuffDescriptorCheck(&descriptor, sizeof(descriptor));
  return descriptor;
}

// Views and samplers hold their bytes ready, but for the tag.
template <class Holder, class Handle>
auto encodeHeld(Handle handle, VkDescriptorType type) {
  const Holder* holder = Holder::from(handle);
  using Descriptor = std::remove_cvref_t<decltype(holder->descriptor())>;
  return tagged(holder != nullptr ? holder->descriptor() : Descriptor{}, type);
}

inline TuffSamplerDescriptor encodeSampler(VkSampler sampler) {
  return encodeHeld<Sampler>(sampler, VK_DESCRIPTOR_TYPE_SAMPLER);
}

inline TuffImageDescriptor encodeImage(VkImageView view, VkDescriptorType type) {
  return encodeHeld<ImageView>(view, type);
}

inline TuffTexelBufferDescriptor encodeTexelBuffer(VkBufferView view, VkDescriptorType type) {
  return encodeHeld<BufferView>(view, type);
}

inline TuffBufferDescriptor encodeBuffer(VkDeviceAddress address, VkDeviceSize rangeBytes,
                                         VkDescriptorType type) {
  const VkDeviceSize largestBytes = address != 0 ? UINT32_MAX : 0;
  return tagged(
      TuffBufferDescriptor{.address = address,
                           .rangeBytes = static_cast<uint32_t>(std::min(rangeBytes, largestBytes))},
      type);
}

// Descriptors need not be aligned where they lie.
template <class Descriptor>
void storeDescriptor(std::byte* destination, const Descriptor& descriptor) {
  std::memcpy(destination, &descriptor, sizeof(descriptor));
}

}  // namespace tuff::api
