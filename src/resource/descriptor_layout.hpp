// The sizes of descriptors and the rules for placing them. Nothing else in the driver knows either.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "base/settings.hpp"

namespace tuff::resource {

// The types whose size may depend on robustBufferAccess.
struct BufferDescriptorSizes {
  uint32_t uniformTexelBytes;
  uint32_t storageTexelBytes;
  uint32_t uniformBytes;
  uint32_t storageBytes;
};

struct DescriptorLayout {
  uint32_t samplerBytes;
  uint32_t sampledImageBytes;
  uint32_t storageImageBytes;
  uint32_t inputAttachmentBytes;
  BufferDescriptorSizes plainBuffers;
  BufferDescriptorSizes robustBuffers;
  bool robust;  // Whether the device enabled robustBufferAccess

  uint32_t setAlignmentBytes;
  uint32_t bindingGapBytes;
  bool reversesBindings;      // All but the first, and one of variable count
  bool splitsCombinedArrays;  // All the images, and then all the samplers
  bool asksForPushBuffer;
  uint32_t bufferBindingsOfEachKind;
  uint32_t bufferBindings;

  static DescriptorLayout of(LayoutChoice choice, bool robustBufferAccess = false);

  // One for an inline uniform block, which counts bytes. Zero for a mutable or an unknown type.
  uint32_t sizeBytes(VkDescriptorType type) const;
};

}  // namespace tuff::resource
