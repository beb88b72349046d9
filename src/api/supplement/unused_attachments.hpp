// VK_EXT_dynamic_rendering_unused_attachments, for headers that predate it.
#pragma once

#include <vulkan/vulkan_core.h>

#ifndef VK_EXT_dynamic_rendering_unused_attachments

inline constexpr auto
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT =
        static_cast<VkStructureType>(1000499000);

struct VkPhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingUnusedAttachments;
};

#endif
