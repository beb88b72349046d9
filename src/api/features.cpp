#include "api/features.hpp"

#include <array>
#include <bit>
#include "api/entry_points.hpp"
#include "api/excerpt.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

using FeatureArray = std::array<VkBool32, sizeof(Features) / sizeof(VkBool32)>;

#define TUFF_NAME_FEATURE(name) #name,
constexpr const char* kFeatureNames[] = {TUFF_FEATURES(TUFF_NAME_FEATURE)};

constexpr Excerpt kVulkan10Features =
    TUFF_EXCERPT(Features, Features2, FEATURES_2, robustBufferAccess, inheritedQueries);

constexpr Excerpt kFeatureStructs[] = {
    kVulkan10Features,
    TUFF_EXCERPT(Features, 16BitStorageFeatures, 16BIT_STORAGE_FEATURES, storageBuffer16BitAccess,
                 storageInputOutput16),
    TUFF_EXCERPT(Features, MultiviewFeatures, MULTIVIEW_FEATURES, multiview,
                 multiviewTessellationShader),
    TUFF_EXCERPT(Features, VariablePointersFeatures, VARIABLE_POINTERS_FEATURES,
                 variablePointersStorageBuffer, variablePointers),
    TUFF_EXCERPT(Features, ProtectedMemoryFeatures, PROTECTED_MEMORY_FEATURES, protectedMemory,
                 protectedMemory),
    TUFF_EXCERPT(Features, SamplerYcbcrConversionFeatures, SAMPLER_YCBCR_CONVERSION_FEATURES,
                 samplerYcbcrConversion, samplerYcbcrConversion),
    TUFF_EXCERPT(Features, ShaderDrawParametersFeatures, SHADER_DRAW_PARAMETERS_FEATURES,
                 shaderDrawParameters, shaderDrawParameters),
    TUFF_EXCERPT(Features, Vulkan11Features, VULKAN_1_1_FEATURES, storageBuffer16BitAccess,
                 shaderDrawParameters),
    TUFF_EXCERPT(Features, Vulkan12Features, VULKAN_1_2_FEATURES, samplerMirrorClampToEdge,
                 subgroupBroadcastDynamicId),
    TUFF_EXCERPT(Features, 8BitStorageFeatures, 8BIT_STORAGE_FEATURES, storageBuffer8BitAccess,
                 storagePushConstant8),
    TUFF_EXCERPT(Features, ShaderAtomicInt64Features, SHADER_ATOMIC_INT64_FEATURES,
                 shaderBufferInt64Atomics, shaderSharedInt64Atomics),
    TUFF_EXCERPT(Features, ShaderFloat16Int8Features, SHADER_FLOAT16_INT8_FEATURES, shaderFloat16,
                 shaderInt8),
    TUFF_EXCERPT(Features, DescriptorIndexingFeatures, DESCRIPTOR_INDEXING_FEATURES,
                 shaderInputAttachmentArrayDynamicIndexing, runtimeDescriptorArray),
    TUFF_EXCERPT(Features, ScalarBlockLayoutFeatures, SCALAR_BLOCK_LAYOUT_FEATURES,
                 scalarBlockLayout, scalarBlockLayout),
    TUFF_EXCERPT(Features, VulkanMemoryModelFeatures, VULKAN_MEMORY_MODEL_FEATURES,
                 vulkanMemoryModel, vulkanMemoryModelAvailabilityVisibilityChains),
    TUFF_EXCERPT(Features, ImagelessFramebufferFeatures, IMAGELESS_FRAMEBUFFER_FEATURES,
                 imagelessFramebuffer, imagelessFramebuffer),
    TUFF_EXCERPT(Features, UniformBufferStandardLayoutFeatures,
                 UNIFORM_BUFFER_STANDARD_LAYOUT_FEATURES, uniformBufferStandardLayout,
                 uniformBufferStandardLayout),
    TUFF_EXCERPT(Features, ShaderSubgroupExtendedTypesFeatures,
                 SHADER_SUBGROUP_EXTENDED_TYPES_FEATURES, shaderSubgroupExtendedTypes,
                 shaderSubgroupExtendedTypes),
    TUFF_EXCERPT(Features, SeparateDepthStencilLayoutsFeatures,
                 SEPARATE_DEPTH_STENCIL_LAYOUTS_FEATURES, separateDepthStencilLayouts,
                 separateDepthStencilLayouts),
    TUFF_EXCERPT(Features, HostQueryResetFeatures, HOST_QUERY_RESET_FEATURES, hostQueryReset,
                 hostQueryReset),
    TUFF_EXCERPT(Features, TimelineSemaphoreFeatures, TIMELINE_SEMAPHORE_FEATURES,
                 timelineSemaphore, timelineSemaphore),
    TUFF_EXCERPT(Features, BufferDeviceAddressFeatures, BUFFER_DEVICE_ADDRESS_FEATURES,
                 bufferDeviceAddress, bufferDeviceAddressMultiDevice),
    TUFF_EXCERPT(Features, Vulkan13Features, VULKAN_1_3_FEATURES, robustImageAccess, maintenance4),
    TUFF_EXCERPT(Features, ShaderTerminateInvocationFeatures, SHADER_TERMINATE_INVOCATION_FEATURES,
                 shaderTerminateInvocation, shaderTerminateInvocation),
    TUFF_EXCERPT(Features, ShaderDemoteToHelperInvocationFeatures,
                 SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES, shaderDemoteToHelperInvocation,
                 shaderDemoteToHelperInvocation),
    TUFF_EXCERPT(Features, PrivateDataFeatures, PRIVATE_DATA_FEATURES, privateData, privateData),
    TUFF_EXCERPT(Features, PipelineCreationCacheControlFeatures,
                 PIPELINE_CREATION_CACHE_CONTROL_FEATURES, pipelineCreationCacheControl,
                 pipelineCreationCacheControl),
    TUFF_EXCERPT(Features, Synchronization2Features, SYNCHRONIZATION_2_FEATURES, synchronization2,
                 synchronization2),
    TUFF_EXCERPT(Features, ZeroInitializeWorkgroupMemoryFeatures,
                 ZERO_INITIALIZE_WORKGROUP_MEMORY_FEATURES, shaderZeroInitializeWorkgroupMemory,
                 shaderZeroInitializeWorkgroupMemory),
    TUFF_EXCERPT(Features, ImageRobustnessFeatures, IMAGE_ROBUSTNESS_FEATURES, robustImageAccess,
                 robustImageAccess),
    TUFF_EXCERPT(Features, SubgroupSizeControlFeatures, SUBGROUP_SIZE_CONTROL_FEATURES,
                 subgroupSizeControl, computeFullSubgroups),
    TUFF_EXCERPT(Features, InlineUniformBlockFeatures, INLINE_UNIFORM_BLOCK_FEATURES,
                 inlineUniformBlock, descriptorBindingInlineUniformBlockUpdateAfterBind),
    TUFF_EXCERPT(Features, TextureCompressionASTCHDRFeatures, TEXTURE_COMPRESSION_ASTC_HDR_FEATURES,
                 textureCompressionASTC_HDR, textureCompressionASTC_HDR),
    TUFF_EXCERPT(Features, DynamicRenderingFeatures, DYNAMIC_RENDERING_FEATURES, dynamicRendering,
                 dynamicRendering),
    TUFF_EXCERPT(Features, ShaderIntegerDotProductFeatures, SHADER_INTEGER_DOT_PRODUCT_FEATURES,
                 shaderIntegerDotProduct, shaderIntegerDotProduct),
    TUFF_EXCERPT(Features, Maintenance4Features, MAINTENANCE_4_FEATURES, maintenance4,
                 maintenance4),
    TUFF_EXCERPT(Features, 4444FormatsFeaturesEXT, 4444_FORMATS_FEATURES_EXT, formatA4R4G4B4,
                 formatA4B4G4R4),
    TUFF_EXCERPT(Features, CustomBorderColorFeaturesEXT, CUSTOM_BORDER_COLOR_FEATURES_EXT,
                 customBorderColors, customBorderColorWithoutFormat),
    TUFF_EXCERPT(Features, DescriptorBufferFeaturesEXT, DESCRIPTOR_BUFFER_FEATURES_EXT,
                 descriptorBuffer, descriptorBufferPushDescriptors),
    TUFF_EXCERPT(Features, DynamicRenderingUnusedAttachmentsFeaturesEXT,
                 DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT,
                 dynamicRenderingUnusedAttachments, dynamicRenderingUnusedAttachments),
    TUFF_EXCERPT(Features, ExtendedDynamicStateFeaturesEXT, EXTENDED_DYNAMIC_STATE_FEATURES_EXT,
                 extendedDynamicState, extendedDynamicState),
    TUFF_EXCERPT(Features, ExtendedDynamicState2FeaturesEXT, EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT,
                 extendedDynamicState2, extendedDynamicState2PatchControlPoints),
    TUFF_EXCERPT(Features, IndexTypeUint8FeaturesEXT, INDEX_TYPE_UINT8_FEATURES_EXT, indexTypeUint8,
                 indexTypeUint8),
    TUFF_EXCERPT(Features, MutableDescriptorTypeFeaturesEXT, MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT,
                 mutableDescriptorType, mutableDescriptorType),
    TUFF_EXCERPT(Features, PipelineRobustnessFeaturesEXT, PIPELINE_ROBUSTNESS_FEATURES_EXT,
                 pipelineRobustness, pipelineRobustness),
    TUFF_EXCERPT(Features, Robustness2FeaturesEXT, ROBUSTNESS_2_FEATURES_EXT, robustBufferAccess2,
                 nullDescriptor),
    TUFF_EXCERPT(Features, ShaderAtomicFloatFeaturesEXT, SHADER_ATOMIC_FLOAT_FEATURES_EXT,
                 shaderBufferFloat32Atomics, sparseImageFloat32AtomicAdd),
    TUFF_EXCERPT(Features, ShaderAtomicFloat2FeaturesEXT, SHADER_ATOMIC_FLOAT_2_FEATURES_EXT,
                 shaderBufferFloat16Atomics, sparseImageFloat32AtomicMinMax),
    TUFF_EXCERPT(Features, WorkgroupMemoryExplicitLayoutFeaturesKHR,
                 WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR, workgroupMemoryExplicitLayout,
                 workgroupMemoryExplicitLayout16BitAccess),
    TUFF_EXCERPT(Features, ShaderSubgroupUniformControlFlowFeaturesKHR,
                 SHADER_SUBGROUP_UNIFORM_CONTROL_FLOW_FEATURES_KHR,
                 shaderSubgroupUniformControlFlow, shaderSubgroupUniformControlFlow),
    TUFF_EXCERPT(Features, TexelBufferAlignmentFeaturesEXT, TEXEL_BUFFER_ALIGNMENT_FEATURES_EXT,
                 texelBufferAlignment, texelBufferAlignment),
    TUFF_EXCERPT(Features, Maintenance5Features, MAINTENANCE_5_FEATURES, maintenance5,
                 maintenance5),
    TUFF_EXCERPT(Features, Maintenance6Features, MAINTENANCE_6_FEATURES, maintenance6,
                 maintenance6),
    TUFF_EXCERPT(Features, Vulkan14Features, VULKAN_1_4_FEATURES, globalPriorityQuery,
                 pushDescriptor),
    TUFF_EXCERPT(Features, HostImageCopyFeatures, HOST_IMAGE_COPY_FEATURES, hostImageCopy,
                 hostImageCopy),
    TUFF_EXCERPT(Features, ShaderSubgroupRotateFeatures, SHADER_SUBGROUP_ROTATE_FEATURES,
                 shaderSubgroupRotate, shaderSubgroupRotateClustered),
    TUFF_EXCERPT(Features, ShaderFloatControls2Features, SHADER_FLOAT_CONTROLS_2_FEATURES,
                 shaderFloatControls2, shaderFloatControls2),
    TUFF_EXCERPT(Features, ShaderExpectAssumeFeatures, SHADER_EXPECT_ASSUME_FEATURES,
                 shaderExpectAssume, shaderExpectAssume),
    TUFF_EXCERPT(Features, DynamicRenderingLocalReadFeatures, DYNAMIC_RENDERING_LOCAL_READ_FEATURES,
                 dynamicRenderingLocalRead, dynamicRenderingLocalRead),
    TUFF_EXCERPT(Features, GlobalPriorityQueryFeaturesKHR, GLOBAL_PRIORITY_QUERY_FEATURES_KHR,
                 globalPriorityQuery, globalPriorityQuery),
    TUFF_EXCERPT(Features, LineRasterizationFeaturesEXT, LINE_RASTERIZATION_FEATURES_EXT,
                 rectangularLines, stippledSmoothLines),
    TUFF_EXCERPT(Features, VertexAttributeDivisorFeaturesEXT, VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT,
                 vertexAttributeInstanceRateDivisor, vertexAttributeInstanceRateZeroDivisor),
    TUFF_EXCERPT(Features, PipelineProtectedAccessFeaturesEXT,
                 PIPELINE_PROTECTED_ACCESS_FEATURES_EXT, pipelineProtectedAccess,
                 pipelineProtectedAccess),
};

void addRequested(const Excerpt& excerpt, const void* members, FeatureArray& requested) {
  const auto supported = std::bit_cast<FeatureArray>(supportedFeatures());
  const size_t first = excerpt.offsetBytes / sizeof(VkBool32);
  for (size_t i = 0; i < excerpt.sizeBytes / sizeof(VkBool32); ++i) {
    if (static_cast<const VkBool32*>(members)[i] == VK_FALSE) {
      continue;
    }
    if (supported[first + i] == VK_FALSE) {
      fail(VK_ERROR_FEATURE_NOT_PRESENT, "the feature {} is not supported",
           kFeatureNames[first + i]);
    }
    requested[first + i] = VK_TRUE;
  }
}

}  // namespace

Features requestedFeatures(const VkDeviceCreateInfo& info) {
  FeatureArray requested{};
  if (info.pEnabledFeatures != nullptr) {
    addRequested(kVulkan10Features, info.pEnabledFeatures, requested);
  }
  for (const auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr;
       link = link->pNext) {
    if (const Excerpt* excerpt = findExcerpt(kFeatureStructs, link->sType)) {
      addRequested(*excerpt, link + 1, requested);
    }
  }
  return std::bit_cast<Features>(requested);
}

void vkGetPhysicalDeviceFeatures(VkPhysicalDevice, VkPhysicalDeviceFeatures* features) {
  std::memcpy(features, &supportedFeatures(), sizeof(*features));
}

void vkGetPhysicalDeviceFeatures2(VkPhysicalDevice, VkPhysicalDeviceFeatures2* features) {
  fillChain(features, kFeatureStructs, &supportedFeatures());
}

}  // namespace tuff::api
