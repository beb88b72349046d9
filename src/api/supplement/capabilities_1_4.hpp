// The feature and property structs of Vulkan 1.4, for headers that lack them.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_VERSION_1_4

#define VK_API_VERSION_1_4 VK_MAKE_API_VERSION(0, 1, 4, 0)

inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_FEATURES =
    static_cast<VkStructureType>(55);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES =
    static_cast<VkStructureType>(56);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES =
    static_cast<VkStructureType>(1000470000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_PROPERTIES =
    static_cast<VkStructureType>(1000470001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES =
    static_cast<VkStructureType>(1000545000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_PROPERTIES =
    static_cast<VkStructureType>(1000545001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES =
    static_cast<VkStructureType>(1000270000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES =
    static_cast<VkStructureType>(1000270001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SUBGROUP_ROTATE_FEATURES =
    static_cast<VkStructureType>(1000416000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT_CONTROLS_2_FEATURES =
    static_cast<VkStructureType>(1000528000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_EXPECT_ASSUME_FEATURES =
    static_cast<VkStructureType>(1000544000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES =
    static_cast<VkStructureType>(1000232000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES =
    static_cast<VkStructureType>(1000525000);

inline constexpr VkSubgroupFeatureFlags VK_SUBGROUP_FEATURE_ROTATE_BIT = 0x200;
inline constexpr VkSubgroupFeatureFlags VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT = 0x400;

struct VkPhysicalDeviceVulkan14Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 globalPriorityQuery;
  VkBool32 shaderSubgroupRotate;
  VkBool32 shaderSubgroupRotateClustered;
  VkBool32 shaderFloatControls2;
  VkBool32 shaderExpectAssume;
  VkBool32 rectangularLines;
  VkBool32 bresenhamLines;
  VkBool32 smoothLines;
  VkBool32 stippledRectangularLines;
  VkBool32 stippledBresenhamLines;
  VkBool32 stippledSmoothLines;
  VkBool32 vertexAttributeInstanceRateDivisor;
  VkBool32 vertexAttributeInstanceRateZeroDivisor;
  VkBool32 indexTypeUint8;
  VkBool32 dynamicRenderingLocalRead;
  VkBool32 maintenance5;
  VkBool32 maintenance6;
  VkBool32 pipelineProtectedAccess;
  VkBool32 pipelineRobustness;
  VkBool32 hostImageCopy;
  VkBool32 pushDescriptor;
};

struct VkPhysicalDeviceVulkan14Properties {
  VkStructureType sType;
  void* pNext;
  uint32_t lineSubPixelPrecisionBits;
  uint32_t maxVertexAttribDivisor;
  VkBool32 supportsNonZeroFirstInstance;
  uint32_t maxPushDescriptors;
  VkBool32 dynamicRenderingLocalReadDepthStencilAttachments;
  VkBool32 dynamicRenderingLocalReadMultisampledAttachments;
  VkBool32 earlyFragmentMultisampleCoverageAfterSampleCounting;
  VkBool32 earlyFragmentSampleMaskTestBeforeSampleCounting;
  VkBool32 depthStencilSwizzleOneSupport;
  VkBool32 polygonModePointSize;
  VkBool32 nonStrictSinglePixelWideLinesUseParallelogram;
  VkBool32 nonStrictWideLinesUseParallelogram;
  VkBool32 blockTexelViewCompatibleMultipleLayers;
  uint32_t maxCombinedImageSamplerDescriptorCount;
  VkBool32 fragmentShadingRateClampCombinerInputs;
  VkPipelineRobustnessBufferBehaviorEXT defaultRobustnessStorageBuffers;
  VkPipelineRobustnessBufferBehaviorEXT defaultRobustnessUniformBuffers;
  VkPipelineRobustnessBufferBehaviorEXT defaultRobustnessVertexInputs;
  VkPipelineRobustnessImageBehaviorEXT defaultRobustnessImages;
  uint32_t copySrcLayoutCount;
  VkImageLayout* pCopySrcLayouts;
  uint32_t copyDstLayoutCount;
  VkImageLayout* pCopyDstLayouts;
  uint8_t optimalTilingLayoutUUID[VK_UUID_SIZE];
  VkBool32 identicalMemoryTypeRequirements;
};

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

struct VkPhysicalDeviceHostImageCopyFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 hostImageCopy;
};

struct VkPhysicalDeviceHostImageCopyProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t copySrcLayoutCount;
  VkImageLayout* pCopySrcLayouts;
  uint32_t copyDstLayoutCount;
  VkImageLayout* pCopyDstLayouts;
  uint8_t optimalTilingLayoutUUID[VK_UUID_SIZE];
  VkBool32 identicalMemoryTypeRequirements;
};

struct VkPhysicalDeviceShaderSubgroupRotateFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderSubgroupRotate;
  VkBool32 shaderSubgroupRotateClustered;
};

struct VkPhysicalDeviceShaderFloatControls2Features {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderFloatControls2;
};

struct VkPhysicalDeviceShaderExpectAssumeFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderExpectAssume;
};

struct VkPhysicalDeviceDynamicRenderingLocalReadFeatures {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingLocalRead;
};

struct VkPhysicalDeviceVertexAttributeDivisorProperties {
  VkStructureType sType;
  void* pNext;
  uint32_t maxVertexAttribDivisor;
  VkBool32 supportsNonZeroFirstInstance;
};

#endif
