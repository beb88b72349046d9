// The descriptor buffer commands of VK_KHR_maintenance6, for headers that lack them.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_KHR_maintenance6

inline constexpr auto VK_STRUCTURE_TYPE_SET_DESCRIPTOR_BUFFER_OFFSETS_INFO_EXT =
    static_cast<VkStructureType>(1000545007);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_BUFFER_EMBEDDED_SAMPLERS_INFO_EXT =
    static_cast<VkStructureType>(1000545008);

struct VkSetDescriptorBufferOffsetsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t setCount;
  const uint32_t* pBufferIndices;
  const VkDeviceSize* pOffsets;
};

struct VkBindDescriptorBufferEmbeddedSamplersInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
};

using PFN_vkCmdSetDescriptorBufferOffsets2EXT =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkSetDescriptorBufferOffsetsInfoEXT*);
using PFN_vkCmdBindDescriptorBufferEmbeddedSamplers2EXT =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkBindDescriptorBufferEmbeddedSamplersInfoEXT*);

#endif
