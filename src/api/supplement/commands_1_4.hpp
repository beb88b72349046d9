// The commands of Vulkan 1.4 and what they take, for headers that lack them.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_VERSION_1_4

using VkBufferUsageFlags2 = VkFlags64;
using VkPipelineCreateFlags2 = VkFlags64;
using VkHostImageCopyFlags = VkFlags;
using VkMemoryUnmapFlags = VkFlags;

inline constexpr VkHostImageCopyFlags VK_HOST_IMAGE_COPY_MEMCPY_BIT = 0x1;
inline constexpr VkImageUsageFlags VK_IMAGE_USAGE_HOST_TRANSFER_BIT = 0x400000;
inline constexpr VkFormatFeatureFlags2 VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT = 0x400000000000;
inline constexpr auto VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ = static_cast<VkImageLayout>(1000232000);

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
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_MAP_INFO = static_cast<VkStructureType>(1000271000);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO =
    static_cast<VkStructureType>(1000271001);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY =
    static_cast<VkStructureType>(1000270002);
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY =
    static_cast<VkStructureType>(1000270003);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO =
    static_cast<VkStructureType>(1000270005);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO =
    static_cast<VkStructureType>(1000270004);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO =
    static_cast<VkStructureType>(1000270007);
inline constexpr auto VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO =
    static_cast<VkStructureType>(1000270006);
inline constexpr auto VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE =
    static_cast<VkStructureType>(1000270008);
inline constexpr auto VK_STRUCTURE_TYPE_HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY =
    static_cast<VkStructureType>(1000270009);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO =
    static_cast<VkStructureType>(1000232001);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO =
    static_cast<VkStructureType>(1000232002);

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

struct VkMemoryMapInfo {
  VkStructureType sType;
  const void* pNext;
  VkMemoryMapFlags flags;
  VkDeviceMemory memory;
  VkDeviceSize offset;
  VkDeviceSize size;
};

struct VkMemoryUnmapInfo {
  VkStructureType sType;
  const void* pNext;
  VkMemoryUnmapFlags flags;
  VkDeviceMemory memory;
};

struct VkMemoryToImageCopy {
  VkStructureType sType;
  const void* pNext;
  const void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkImageToMemoryCopy {
  VkStructureType sType;
  const void* pNext;
  void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};

struct VkCopyMemoryToImageInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkMemoryToImageCopy* pRegions;
};

struct VkCopyImageToMemoryInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  uint32_t regionCount;
  const VkImageToMemoryCopy* pRegions;
};

struct VkCopyImageToImageInfo {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlags flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkImageCopy2* pRegions;
};

struct VkHostImageLayoutTransitionInfo {
  VkStructureType sType;
  const void* pNext;
  VkImage image;
  VkImageLayout oldLayout;
  VkImageLayout newLayout;
  VkImageSubresourceRange subresourceRange;
};

struct VkSubresourceHostMemcpySize {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize size;
};

struct VkHostImageCopyDevicePerformanceQuery {
  VkStructureType sType;
  void* pNext;
  VkBool32 optimalDeviceAccess;
  VkBool32 identicalMemoryLayout;
};

struct VkRenderingAttachmentLocationInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentLocations;
};

struct VkRenderingInputAttachmentIndexInfo {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentInputIndices;
  const uint32_t* pDepthInputAttachmentIndex;
  const uint32_t* pStencilInputAttachmentIndex;
};

using PFN_vkMapMemory2 = VkResult(VKAPI_PTR*)(VkDevice, const VkMemoryMapInfo*, void**);
using PFN_vkUnmapMemory2 = VkResult(VKAPI_PTR*)(VkDevice, const VkMemoryUnmapInfo*);
using PFN_vkGetDeviceImageSubresourceLayout = void(VKAPI_PTR*)(VkDevice,
                                                               const VkDeviceImageSubresourceInfo*,
                                                               VkSubresourceLayout2*);
using PFN_vkGetImageSubresourceLayout2 = void(VKAPI_PTR*)(VkDevice, VkImage,
                                                          const VkImageSubresource2*,
                                                          VkSubresourceLayout2*);
using PFN_vkCopyMemoryToImage = VkResult(VKAPI_PTR*)(VkDevice, const VkCopyMemoryToImageInfo*);
using PFN_vkCopyImageToMemory = VkResult(VKAPI_PTR*)(VkDevice, const VkCopyImageToMemoryInfo*);
using PFN_vkCopyImageToImage = VkResult(VKAPI_PTR*)(VkDevice, const VkCopyImageToImageInfo*);
using PFN_vkTransitionImageLayout = VkResult(VKAPI_PTR*)(VkDevice, uint32_t,
                                                         const VkHostImageLayoutTransitionInfo*);
using PFN_vkCmdPushDescriptorSet = void(VKAPI_PTR*)(VkCommandBuffer, VkPipelineBindPoint,
                                                    VkPipelineLayout, uint32_t, uint32_t,
                                                    const VkWriteDescriptorSet*);
using PFN_vkCmdPushDescriptorSetWithTemplate = void(VKAPI_PTR*)(VkCommandBuffer,
                                                                VkDescriptorUpdateTemplate,
                                                                VkPipelineLayout, uint32_t,
                                                                const void*);
using PFN_vkCmdBindDescriptorSets2 = void(VKAPI_PTR*)(VkCommandBuffer,
                                                      const VkBindDescriptorSetsInfo*);
using PFN_vkCmdPushConstants2 = void(VKAPI_PTR*)(VkCommandBuffer, const VkPushConstantsInfo*);
using PFN_vkCmdPushDescriptorSet2 = void(VKAPI_PTR*)(VkCommandBuffer,
                                                     const VkPushDescriptorSetInfo*);
using PFN_vkCmdPushDescriptorSetWithTemplate2 =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkPushDescriptorSetWithTemplateInfo*);
using PFN_vkCmdSetLineStipple = void(VKAPI_PTR*)(VkCommandBuffer, uint32_t, uint16_t);
using PFN_vkCmdBindIndexBuffer2 = void(VKAPI_PTR*)(VkCommandBuffer, VkBuffer, VkDeviceSize,
                                                   VkDeviceSize, VkIndexType);
using PFN_vkGetRenderingAreaGranularity = void(VKAPI_PTR*)(VkDevice, const VkRenderingAreaInfo*,
                                                           VkExtent2D*);
using PFN_vkCmdSetRenderingAttachmentLocations =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkRenderingAttachmentLocationInfo*);
using PFN_vkCmdSetRenderingInputAttachmentIndices =
    void(VKAPI_PTR*)(VkCommandBuffer, const VkRenderingInputAttachmentIndexInfo*);

#endif
