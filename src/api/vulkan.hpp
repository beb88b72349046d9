// The Vulkan API, with the names that the driver uses and older headers lack. The bits of the
// 64-bit buffer usage and pipeline creation flags go by their 32-bit names, which have equal
// values.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_VERSION_1_4

using VkBufferUsageFlags2 = VkFlags64;
using VkPipelineCreateFlags2 = VkFlags64;

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES =
    static_cast<VkStructureType>(1000470000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_PROPERTIES =
    static_cast<VkStructureType>(1000470001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES =
    static_cast<VkStructureType>(1000545000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_PROPERTIES =
    static_cast<VkStructureType>(1000545001);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_AREA_INFO =
    static_cast<VkStructureType>(1000470003);
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2 =
    static_cast<VkStructureType>(1000338003);
inline constexpr auto VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2 =
    static_cast<VkStructureType>(1000338002);
inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO =
    static_cast<VkStructureType>(1000470004);
inline constexpr auto VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO =
    static_cast<VkStructureType>(1000470006);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO =
    static_cast<VkStructureType>(1000470005);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS =
    static_cast<VkStructureType>(1000545002);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO =
    static_cast<VkStructureType>(1000545003);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO =
    static_cast<VkStructureType>(1000545004);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO =
    static_cast<VkStructureType>(1000545005);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO =
    static_cast<VkStructureType>(1000545006);

struct VkPhysicalDeviceMaintenance5Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance5;
};

struct VkPhysicalDeviceMaintenance5Properties {
  VkStructureType sType;
  void* pNext;
  VkBool32 earlyFragmentMultisampleCoverageAfterSampleCounting;
  VkBool32 earlyFragmentSampleMaskTestBeforeSampleCounting;
  VkBool32 depthStencilSwizzleOneSupport;
  VkBool32 polygonModePointSize;
  VkBool32 nonStrictSinglePixelWideLinesUseParallelogram;
  VkBool32 nonStrictWideLinesUseParallelogram;
};

struct VkPhysicalDeviceMaintenance6Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance6;
};

struct VkPhysicalDeviceMaintenance6Properties {
  VkStructureType sType;
  void* pNext;
  VkBool32 blockTexelViewCompatibleMultipleLayers;
  uint32_t maxCombinedImageSamplerDescriptorCount;
  VkBool32 fragmentShadingRateClampCombinerInputs;
};

struct VkRenderingAreaInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t viewMask;
  uint32_t colorAttachmentCount;
  const VkFormat* pColorAttachmentFormats;
  VkFormat depthAttachmentFormat;
  VkFormat stencilAttachmentFormat;
};

struct VkImageSubresource2 {
  VkStructureType sType;
  void* pNext;
  VkImageSubresource imageSubresource;
};

struct VkSubresourceLayout2 {
  VkStructureType sType;
  void* pNext;
  VkSubresourceLayout subresourceLayout;
};

struct VkDeviceImageSubresourceInfo {
  VkStructureType sType;
  const void* pNext;
  const VkImageCreateInfo* pCreateInfo;
  const VkImageSubresource2* pSubresource;
};

struct VkBufferUsageFlags2CreateInfo {
  VkStructureType sType;
  const void* pNext;
  VkBufferUsageFlags2 usage;
};

struct VkPipelineCreateFlags2CreateInfo {
  VkStructureType sType;
  const void* pNext;
  VkPipelineCreateFlags2 flags;
};

struct VkBindMemoryStatus {
  VkStructureType sType;
  const void* pNext;
  VkResult* pResult;
};

struct VkBindDescriptorSetsInfo {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t descriptorSetCount;
  const VkDescriptorSet* pDescriptorSets;
  uint32_t dynamicOffsetCount;
  const uint32_t* pDynamicOffsets;
};

struct VkPushConstantsInfo {
  VkStructureType sType;
  const void* pNext;
  VkPipelineLayout layout;
  VkShaderStageFlags stageFlags;
  uint32_t offset;
  uint32_t size;
  const void* pValues;
};

struct VkPushDescriptorSetInfo {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
  uint32_t descriptorWriteCount;
  const VkWriteDescriptorSet* pDescriptorWrites;
};

struct VkPushDescriptorSetWithTemplateInfo {
  VkStructureType sType;
  const void* pNext;
  VkDescriptorUpdateTemplate descriptorUpdateTemplate;
  VkPipelineLayout layout;
  uint32_t set;
  const void* pData;
};

using PFN_vkCmdPushDescriptorSet = void(VKAPI_PTR*)(VkCommandBuffer, VkPipelineBindPoint,
                                                    VkPipelineLayout, uint32_t, uint32_t,
                                                    const VkWriteDescriptorSet*);
using PFN_vkCmdPushDescriptorSetWithTemplate = void(VKAPI_PTR*)(VkCommandBuffer,
                                                                VkDescriptorUpdateTemplate,
                                                                VkPipelineLayout, uint32_t,
                                                                const void*);
using PFN_vkCmdBindIndexBuffer2 = void(VKAPI_PTR*)(VkCommandBuffer, VkBuffer, VkDeviceSize,
                                                   VkDeviceSize, VkIndexType);
using PFN_vkGetRenderingAreaGranularity = void(VKAPI_PTR*)(VkDevice, const VkRenderingAreaInfo*,
                                                           VkExtent2D*);
using PFN_vkGetDeviceImageSubresourceLayout = void(VKAPI_PTR*)(VkDevice,
                                                               const VkDeviceImageSubresourceInfo*,
                                                               VkSubresourceLayout2*);
using PFN_vkGetImageSubresourceLayout2 = void(VKAPI_PTR*)(VkDevice, VkImage,
                                                          const VkImageSubresource2*,
                                                          VkSubresourceLayout2*);
using PFN_vkCmdBindDescriptorSets2 = void(VKAPI_PTR*)(VkCommandBuffer,
                                                      const VkBindDescriptorSetsInfo*);
using PFN_vkCmdPushConstants2 = void(VKAPI_PTR*)(VkCommandBuffer, const VkPushConstantsInfo*);
using PFN_vkCmdPushDescriptorSet2 = void(VKAPI_PTR*)(VkCommandBuffer,
                                                     const VkPushDescriptorSetInfo*);
using PFN_vkCmdPushDescriptorSetWithTemplate2 =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkPushDescriptorSetWithTemplateInfo*);

#endif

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
