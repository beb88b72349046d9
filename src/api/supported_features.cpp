// The features that work. A bit is set here once its part of the driver does.
#include "api/features.hpp"

namespace tuff::api {

const Features& supportedFeatures() {
  // In the order of the list in features.hpp.
  static constexpr Features kSupported{
      .robustBufferAccess = VK_TRUE,
      .multiDrawIndirect = VK_TRUE,
      .drawIndirectFirstInstance = VK_TRUE,
      .shaderUniformBufferArrayDynamicIndexing = VK_TRUE,
      .shaderSampledImageArrayDynamicIndexing = VK_TRUE,
      .shaderStorageBufferArrayDynamicIndexing = VK_TRUE,
      .shaderStorageImageArrayDynamicIndexing = VK_TRUE,
      .inheritedQueries = VK_TRUE,

      .multiview = VK_TRUE,

      .samplerMirrorClampToEdge = VK_TRUE,
      .drawIndirectCount = VK_TRUE,
      .descriptorIndexing = VK_TRUE,
      .shaderInputAttachmentArrayDynamicIndexing = VK_TRUE,
      .shaderUniformTexelBufferArrayDynamicIndexing = VK_TRUE,
      .shaderStorageTexelBufferArrayDynamicIndexing = VK_TRUE,
      .shaderUniformBufferArrayNonUniformIndexing = VK_TRUE,
      .shaderSampledImageArrayNonUniformIndexing = VK_TRUE,
      .shaderStorageBufferArrayNonUniformIndexing = VK_TRUE,
      .shaderStorageImageArrayNonUniformIndexing = VK_TRUE,
      .shaderInputAttachmentArrayNonUniformIndexing = VK_TRUE,
      .shaderUniformTexelBufferArrayNonUniformIndexing = VK_TRUE,
      .shaderStorageTexelBufferArrayNonUniformIndexing = VK_TRUE,
      .descriptorBindingUniformBufferUpdateAfterBind = VK_TRUE,
      .descriptorBindingSampledImageUpdateAfterBind = VK_TRUE,
      .descriptorBindingStorageImageUpdateAfterBind = VK_TRUE,
      .descriptorBindingStorageBufferUpdateAfterBind = VK_TRUE,
      .descriptorBindingUniformTexelBufferUpdateAfterBind = VK_TRUE,
      .descriptorBindingStorageTexelBufferUpdateAfterBind = VK_TRUE,
      .descriptorBindingUpdateUnusedWhilePending = VK_TRUE,
      .descriptorBindingPartiallyBound = VK_TRUE,
      .descriptorBindingVariableDescriptorCount = VK_TRUE,
      .runtimeDescriptorArray = VK_TRUE,
      .imagelessFramebuffer = VK_TRUE,
      .separateDepthStencilLayouts = VK_TRUE,
      .hostQueryReset = VK_TRUE,
      .timelineSemaphore = VK_TRUE,
      .bufferDeviceAddress = VK_TRUE,
      .bufferDeviceAddressCaptureReplay = VK_TRUE,

      .robustImageAccess = VK_TRUE,
      .inlineUniformBlock = VK_TRUE,
      .descriptorBindingInlineUniformBlockUpdateAfterBind = VK_TRUE,
      .pipelineCreationCacheControl = VK_TRUE,
      .privateData = VK_TRUE,
      .synchronization2 = VK_TRUE,
      .dynamicRendering = VK_TRUE,
      .maintenance4 = VK_TRUE,

      .descriptorBuffer = VK_TRUE,
      .descriptorBufferCaptureReplay = VK_TRUE,
      .descriptorBufferImageLayoutIgnored = VK_TRUE,
      .descriptorBufferPushDescriptors = VK_TRUE,
      .mutableDescriptorType = VK_TRUE,
      .robustBufferAccess2 = VK_TRUE,
      .robustImageAccess2 = VK_TRUE,
      .nullDescriptor = VK_TRUE,
      .customBorderColors = VK_TRUE,
      .customBorderColorWithoutFormat = VK_TRUE,
      .maintenance5 = VK_TRUE,
      .maintenance6 = VK_TRUE,
      .extendedDynamicState = VK_TRUE,
      .extendedDynamicState2 = VK_TRUE,
      .texelBufferAlignment = VK_TRUE,
  };
  return kSupported;
}

}  // namespace tuff::api
