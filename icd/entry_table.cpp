#include "entry_table.hpp"

#include <unordered_map>

#include "api/entry_points.hpp"
#include "guard.hpp"

namespace tuff::icd {
namespace {

// The name that an extension gave an entry point before it was promoted: the core name and a tag.
struct Alias {
  std::string_view name;
  std::string_view extension;

  std::string_view coreName() const { return name.substr(0, name.size() - sizeof("KHR") + 1); }
};

constexpr Alias kAliases[] = {
    {"vkCmdBindVertexBuffers2EXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetCullModeEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetDepthBoundsTestEnableEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetDepthCompareOpEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetDepthTestEnableEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetDepthWriteEnableEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetFrontFaceEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetPrimitiveTopologyEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetScissorWithCountEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetStencilOpEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetStencilTestEnableEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetViewportWithCountEXT", "VK_EXT_extended_dynamic_state"},
    {"vkCmdSetDepthBiasEnableEXT", "VK_EXT_extended_dynamic_state2"},
    {"vkCmdSetPrimitiveRestartEnableEXT", "VK_EXT_extended_dynamic_state2"},
    {"vkCmdSetRasterizerDiscardEnableEXT", "VK_EXT_extended_dynamic_state2"},
    {"vkCopyImageToImageEXT", "VK_EXT_host_image_copy"},
    {"vkCopyImageToMemoryEXT", "VK_EXT_host_image_copy"},
    {"vkCopyMemoryToImageEXT", "VK_EXT_host_image_copy"},
    {"vkGetImageSubresourceLayout2EXT", "VK_EXT_host_image_copy"},
    {"vkTransitionImageLayoutEXT", "VK_EXT_host_image_copy"},
    {"vkResetQueryPoolEXT", "VK_EXT_host_query_reset"},
    {"vkCmdSetLineStippleEXT", "VK_EXT_line_rasterization"},
    {"vkCreatePrivateDataSlotEXT", "VK_EXT_private_data"},
    {"vkDestroyPrivateDataSlotEXT", "VK_EXT_private_data"},
    {"vkGetPrivateDataEXT", "VK_EXT_private_data"},
    {"vkSetPrivateDataEXT", "VK_EXT_private_data"},
    {"vkGetPhysicalDeviceToolPropertiesEXT", "VK_EXT_tooling_info"},
    {"vkBindBufferMemory2KHR", "VK_KHR_bind_memory2"},
    {"vkBindImageMemory2KHR", "VK_KHR_bind_memory2"},
    {"vkGetBufferDeviceAddressKHR", "VK_KHR_buffer_device_address"},
    {"vkGetBufferOpaqueCaptureAddressKHR", "VK_KHR_buffer_device_address"},
    {"vkGetDeviceMemoryOpaqueCaptureAddressKHR", "VK_KHR_buffer_device_address"},
    {"vkCmdBlitImage2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdCopyBuffer2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdCopyBufferToImage2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdCopyImage2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdCopyImageToBuffer2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdResolveImage2KHR", "VK_KHR_copy_commands2"},
    {"vkCmdBeginRenderPass2KHR", "VK_KHR_create_renderpass2"},
    {"vkCmdEndRenderPass2KHR", "VK_KHR_create_renderpass2"},
    {"vkCmdNextSubpass2KHR", "VK_KHR_create_renderpass2"},
    {"vkCreateRenderPass2KHR", "VK_KHR_create_renderpass2"},
    {"vkCreateDescriptorUpdateTemplateKHR", "VK_KHR_descriptor_update_template"},
    {"vkDestroyDescriptorUpdateTemplateKHR", "VK_KHR_descriptor_update_template"},
    {"vkUpdateDescriptorSetWithTemplateKHR", "VK_KHR_descriptor_update_template"},
    {"vkCmdDispatchBaseKHR", "VK_KHR_device_group"},
    {"vkCmdSetDeviceMaskKHR", "VK_KHR_device_group"},
    {"vkGetDeviceGroupPeerMemoryFeaturesKHR", "VK_KHR_device_group"},
    {"vkEnumeratePhysicalDeviceGroupsKHR", "VK_KHR_device_group_creation"},
    {"vkCmdDrawIndexedIndirectCountKHR", "VK_KHR_draw_indirect_count"},
    {"vkCmdDrawIndirectCountKHR", "VK_KHR_draw_indirect_count"},
    {"vkCmdBeginRenderingKHR", "VK_KHR_dynamic_rendering"},
    {"vkCmdEndRenderingKHR", "VK_KHR_dynamic_rendering"},
    {"vkCmdSetRenderingAttachmentLocationsKHR", "VK_KHR_dynamic_rendering_local_read"},
    {"vkCmdSetRenderingInputAttachmentIndicesKHR", "VK_KHR_dynamic_rendering_local_read"},
    {"vkGetPhysicalDeviceExternalFencePropertiesKHR", "VK_KHR_external_fence_capabilities"},
    {"vkGetPhysicalDeviceExternalBufferPropertiesKHR", "VK_KHR_external_memory_capabilities"},
    {"vkGetPhysicalDeviceExternalSemaphorePropertiesKHR", "VK_KHR_external_semaphore_capabilities"},
    {"vkGetBufferMemoryRequirements2KHR", "VK_KHR_get_memory_requirements2"},
    {"vkGetImageMemoryRequirements2KHR", "VK_KHR_get_memory_requirements2"},
    {"vkGetImageSparseMemoryRequirements2KHR", "VK_KHR_get_memory_requirements2"},
    {"vkGetPhysicalDeviceFeatures2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceFormatProperties2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceImageFormatProperties2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceMemoryProperties2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceProperties2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceQueueFamilyProperties2KHR", "VK_KHR_get_physical_device_properties2"},
    {"vkGetPhysicalDeviceSparseImageFormatProperties2KHR",
     "VK_KHR_get_physical_device_properties2"},
    {"vkCmdSetLineStippleKHR", "VK_KHR_line_rasterization"},
    {"vkTrimCommandPoolKHR", "VK_KHR_maintenance1"},
    {"vkGetDescriptorSetLayoutSupportKHR", "VK_KHR_maintenance3"},
    {"vkGetDeviceBufferMemoryRequirementsKHR", "VK_KHR_maintenance4"},
    {"vkGetDeviceImageMemoryRequirementsKHR", "VK_KHR_maintenance4"},
    {"vkGetDeviceImageSparseMemoryRequirementsKHR", "VK_KHR_maintenance4"},
    {"vkCmdBindIndexBuffer2KHR", "VK_KHR_maintenance5"},
    {"vkGetDeviceImageSubresourceLayoutKHR", "VK_KHR_maintenance5"},
    {"vkGetImageSubresourceLayout2KHR", "VK_KHR_maintenance5"},
    {"vkGetRenderingAreaGranularityKHR", "VK_KHR_maintenance5"},
    {"vkCmdBindDescriptorSets2KHR", "VK_KHR_maintenance6"},
    {"vkCmdPushConstants2KHR", "VK_KHR_maintenance6"},
    {"vkCmdPushDescriptorSet2KHR", "VK_KHR_maintenance6"},
    {"vkCmdPushDescriptorSetWithTemplate2KHR", "VK_KHR_maintenance6"},
    {"vkMapMemory2KHR", "VK_KHR_map_memory2"},
    {"vkUnmapMemory2KHR", "VK_KHR_map_memory2"},
    {"vkCmdPushDescriptorSetKHR", "VK_KHR_push_descriptor"},
    {"vkCmdPushDescriptorSetWithTemplateKHR", "VK_KHR_push_descriptor"},
    {"vkCreateSamplerYcbcrConversionKHR", "VK_KHR_sampler_ycbcr_conversion"},
    {"vkDestroySamplerYcbcrConversionKHR", "VK_KHR_sampler_ycbcr_conversion"},
    {"vkCmdPipelineBarrier2KHR", "VK_KHR_synchronization2"},
    {"vkCmdResetEvent2KHR", "VK_KHR_synchronization2"},
    {"vkCmdSetEvent2KHR", "VK_KHR_synchronization2"},
    {"vkCmdWaitEvents2KHR", "VK_KHR_synchronization2"},
    {"vkCmdWriteTimestamp2KHR", "VK_KHR_synchronization2"},
    {"vkQueueSubmit2KHR", "VK_KHR_synchronization2"},
    {"vkGetSemaphoreCounterValueKHR", "VK_KHR_timeline_semaphore"},
    {"vkSignalSemaphoreKHR", "VK_KHR_timeline_semaphore"},
    {"vkWaitSemaphoresKHR", "VK_KHR_timeline_semaphore"},
};

template <class First>
constexpr Level levelOf() {
  if (std::is_same_v<First, VkDevice> || std::is_same_v<First, VkQueue> ||
      std::is_same_v<First, VkCommandBuffer>) {
    return Level::Device;
  }
  if (std::is_same_v<First, VkPhysicalDevice>) {
    return Level::PhysicalDevice;
  }
  return std::is_same_v<First, VkInstance> ? Level::Instance : Level::Global;
}

struct Definition {
  const char* name;
  PFN_vkVoidFunction function;
  Level level;
};

#define TUFF_DEFINITION(name)                                                              \
  Definition{#name, reinterpret_cast<PFN_vkVoidFunction>(&Guard<#name, &api::name>::call), \
             levelOf<Guard<#name, &api::name>::FirstParameter>()},

using Table = std::unordered_map<std::string_view, EntryPoint>;

void add(Table& table, uint32_t coreVersion, std::string_view extension,
         std::initializer_list<Definition> definitions) {
  for (const Definition& definition : definitions) {
    table[definition.name] = {definition.function, definition.level, coreVersion, extension};
  }
}

Table makeTable() {
  Table table;
  add(table, VK_API_VERSION_1_0, {}, {TUFF_ENTRY_POINTS_1_0(TUFF_DEFINITION)});
  add(table, VK_API_VERSION_1_1, {}, {TUFF_ENTRY_POINTS_1_1(TUFF_DEFINITION)});
  add(table, VK_API_VERSION_1_2, {}, {TUFF_ENTRY_POINTS_1_2(TUFF_DEFINITION)});
  add(table, VK_API_VERSION_1_3, {}, {TUFF_ENTRY_POINTS_1_3(TUFF_DEFINITION)});
  add(table, VK_API_VERSION_1_4, {}, {TUFF_ENTRY_POINTS_1_4(TUFF_DEFINITION)});
  add(table, 0, "VK_EXT_descriptor_buffer", {TUFF_ENTRY_POINTS_DESCRIPTOR_BUFFER(TUFF_DEFINITION)});
  add(table, 0, "VK_KHR_maintenance6", {TUFF_ENTRY_POINTS_MAINTENANCE_6(TUFF_DEFINITION)});
  add(table, 0, "VK_EXT_extended_dynamic_state2",
      {TUFF_ENTRY_POINTS_DYNAMIC_STATE_2(TUFF_DEFINITION)});
  for (const Alias& alias : kAliases) {
    const EntryPoint core = table.at(alias.coreName());
    table[alias.name] = {core.function, core.level, 0, alias.extension};
  }
  return table;
}

}  // namespace

const EntryPoint* findEntryPoint(std::string_view name) {
  // Never destroyed: an application may call the driver from its own static destructors.
  static const Table& table = *new Table(makeTable());
  const auto found = table.find(name);
  return found != table.end() ? &found->second : nullptr;
}

}  // namespace tuff::icd
