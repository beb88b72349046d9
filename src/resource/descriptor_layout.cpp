#include "resource/descriptor_layout.hpp"

#include <tuff/descriptors.h>

namespace tuff::resource {
namespace {

constexpr BufferDescriptorSizes kPackedBuffers{
    .uniformTexelBytes = sizeof(TuffTexelBufferDescriptor),
    .storageTexelBytes = sizeof(TuffTexelBufferDescriptor),
    .uniformBytes = sizeof(TuffBufferDescriptor),
    .storageBytes = sizeof(TuffBufferDescriptor),
};

constexpr DescriptorLayout kPacked{
    .samplerBytes = sizeof(TuffSamplerDescriptor),
    .sampledImageBytes = sizeof(TuffImageDescriptor),
    .storageImageBytes = sizeof(TuffImageDescriptor),
    .inputAttachmentBytes = sizeof(TuffImageDescriptor),
    .plainBuffers = kPackedBuffers,
    .robustBuffers = kPackedBuffers,
    .setAlignmentBytes = 4,
    .bufferBindingsOfEachKind = 32,
    .bufferBindings = 32,
};

// No two sizes are the same, and none is a power of two.
constexpr DescriptorLayout kStrict{
    .samplerBytes = 44,
    .sampledImageBytes = 72,
    .storageImageBytes = 84,
    .inputAttachmentBytes = 76,
    .plainBuffers = {20, 24, 28, 36},
    .robustBuffers = {40, 48, 52, 60},
    .setAlignmentBytes = 256,
    .bindingGapBytes = 12,
    .reversesBindings = true,
    .splitsCombinedArrays = true,
    .asksForPushBuffer = true,
    .bufferBindingsOfEachKind = 1,
    .bufferBindings = 3,
};

}  // namespace

DescriptorLayout DescriptorLayout::of(LayoutChoice choice, bool robustBufferAccess) {
  DescriptorLayout layout = choice == LayoutChoice::Strict ? kStrict : kPacked;
  layout.robust = robustBufferAccess;
  return layout;
}

uint32_t DescriptorLayout::sizeBytes(VkDescriptorType type) const {
  const BufferDescriptorSizes& buffers = robust ? robustBuffers : plainBuffers;
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
      return samplerBytes;
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
      return sampledImageBytes + samplerBytes;
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
      return sampledImageBytes;
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
      return storageImageBytes;
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
      return inputAttachmentBytes;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
      return buffers.uniformTexelBytes;
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
      return buffers.storageTexelBytes;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
      return buffers.uniformBytes;
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
      return buffers.storageBytes;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
      return 1;
    default:
      return 0;
  }
}

}  // namespace tuff::resource
