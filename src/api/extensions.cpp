#include "api/extensions.hpp"

#include <algorithm>
#include "api/entry_points.hpp"
#include "api/enumerate.hpp"
#include "base/error.hpp"

namespace tuff::api {
namespace {

struct Extension {
  std::string_view name;
  uint32_t revision;
  ExtensionKind kind = ExtensionKind::Device;
};

// Sorted. The revision is the one that the driver implements, whatever the headers say.
constexpr Extension kExtensions[] = {
    {"VK_EXT_4444_formats", 1},
    {"VK_EXT_custom_border_color", 12},
    {"VK_EXT_descriptor_buffer", 1},
    {"VK_EXT_descriptor_indexing", 2},
    {"VK_EXT_dynamic_rendering_unused_attachments", 1},
    {"VK_EXT_extended_dynamic_state", 1},
    {"VK_EXT_extended_dynamic_state2", 1},
    {"VK_EXT_host_image_copy", 1},
    {"VK_EXT_host_query_reset", 1},
    {"VK_EXT_image_robustness", 1},
    {"VK_EXT_index_type_uint8", 1},
    {"VK_EXT_inline_uniform_block", 1},
    {"VK_EXT_line_rasterization", 1},
    {"VK_EXT_load_store_op_none", 1},
    {"VK_EXT_mutable_descriptor_type", 1},
    {"VK_EXT_pipeline_creation_cache_control", 3},
    {"VK_EXT_pipeline_creation_feedback", 1},
    {"VK_EXT_pipeline_robustness", 1},
    {"VK_EXT_private_data", 1},
    {"VK_EXT_robustness2", 1},
    {"VK_EXT_sampler_filter_minmax", 2},
    {"VK_EXT_scalar_block_layout", 1},
    {"VK_EXT_separate_stencil_usage", 1},
    {"VK_EXT_shader_atomic_float", 1},
    {"VK_EXT_shader_atomic_float2", 1},
    {"VK_EXT_shader_demote_to_helper_invocation", 1},
    {"VK_EXT_shader_viewport_index_layer", 1},
    {"VK_EXT_subgroup_size_control", 2},
    {"VK_EXT_texel_buffer_alignment", 1},
    {"VK_EXT_tooling_info", 1},
    {"VK_EXT_vertex_attribute_divisor", 3},
    {"VK_KHR_16bit_storage", 1},
    {"VK_KHR_8bit_storage", 1},
    {"VK_KHR_bind_memory2", 1},
    {"VK_KHR_buffer_device_address", 1},
    {"VK_KHR_copy_commands2", 1},
    {"VK_KHR_create_renderpass2", 1},
    {"VK_KHR_dedicated_allocation", 3},
    {"VK_KHR_depth_stencil_resolve", 1},
    {"VK_KHR_descriptor_update_template", 1},
    {"VK_KHR_device_group", 4},
    {"VK_KHR_device_group_creation", 1, ExtensionKind::Instance},
    {"VK_KHR_draw_indirect_count", 1},
    {"VK_KHR_driver_properties", 1},
    {"VK_KHR_dynamic_rendering", 1},
    {"VK_KHR_dynamic_rendering_local_read", 1},
    {"VK_KHR_external_fence", 1},
    {"VK_KHR_external_fence_capabilities", 1, ExtensionKind::Instance},
    {"VK_KHR_external_memory", 1},
    {"VK_KHR_external_memory_capabilities", 1, ExtensionKind::Instance},
    {"VK_KHR_external_semaphore", 1},
    {"VK_KHR_external_semaphore_capabilities", 1, ExtensionKind::Instance},
    {"VK_KHR_format_feature_flags2", 2},
    {"VK_KHR_get_memory_requirements2", 1},
    {"VK_KHR_get_physical_device_properties2", 2, ExtensionKind::Instance},
    {"VK_KHR_global_priority", 1},
    {"VK_KHR_image_format_list", 1},
    {"VK_KHR_imageless_framebuffer", 1},
    {"VK_KHR_index_type_uint8", 1},
    {"VK_KHR_line_rasterization", 1},
    {"VK_KHR_load_store_op_none", 1},
    {"VK_KHR_maintenance1", 2},
    {"VK_KHR_maintenance2", 1},
    {"VK_KHR_maintenance3", 1},
    {"VK_KHR_maintenance4", 2},
    {"VK_KHR_maintenance5", 1},
    {"VK_KHR_maintenance6", 1},
    {"VK_KHR_map_memory2", 1},
    {"VK_KHR_multiview", 1},
    {"VK_KHR_push_descriptor", 2},
    {"VK_KHR_relaxed_block_layout", 1},
    {"VK_KHR_sampler_mirror_clamp_to_edge", 3},
    {"VK_KHR_sampler_ycbcr_conversion", 14},
    {"VK_KHR_separate_depth_stencil_layouts", 1},
    {"VK_KHR_shader_atomic_int64", 1},
    {"VK_KHR_shader_draw_parameters", 1},
    {"VK_KHR_shader_expect_assume", 1},
    {"VK_KHR_shader_float16_int8", 1},
    {"VK_KHR_shader_float_controls", 4},
    {"VK_KHR_shader_float_controls2", 1},
    {"VK_KHR_shader_integer_dot_product", 1},
    {"VK_KHR_shader_non_semantic_info", 1},
    {"VK_KHR_shader_subgroup_extended_types", 1},
    {"VK_KHR_shader_subgroup_rotate", 2},
    {"VK_KHR_shader_subgroup_uniform_control_flow", 1},
    {"VK_KHR_shader_terminate_invocation", 1},
    {"VK_KHR_spirv_1_4", 1},
    {"VK_KHR_storage_buffer_storage_class", 1},
    {"VK_KHR_synchronization2", 1},
    {"VK_KHR_timeline_semaphore", 2},
    {"VK_KHR_uniform_buffer_standard_layout", 1},
    {"VK_KHR_variable_pointers", 1},
    {"VK_KHR_vertex_attribute_divisor", 1},
    {"VK_KHR_vulkan_memory_model", 3},
    {"VK_KHR_workgroup_memory_explicit_layout", 1},
    {"VK_KHR_zero_initialize_workgroup_memory", 1},
    {"VK_VALVE_mutable_descriptor_type", 1},
};

constexpr size_t kExtensionCount = std::size(kExtensions);
static_assert(kExtensionCount <= ExtensionSet::kCapacity);

// kExtensionCount for an unknown name.
size_t indexOf(std::string_view name) {
  const auto hasName = [name](const Extension& extension) { return extension.name == name; };
  return std::find_if(kExtensions, std::end(kExtensions), hasName) - kExtensions;
}

VkResult enumerate(ExtensionKind kind, const char* layer, uint32_t* count,
                   VkExtensionProperties* properties) {
  if (layer != nullptr) {
    return VK_ERROR_LAYER_NOT_PRESENT;
  }
  Enumeration extensions(count, properties);
  for (const Extension& extension : kExtensions) {
    if (extension.kind == kind) {
      VkExtensionProperties element{.specVersion = extension.revision};
      extension.name.copy(element.extensionName, VK_MAX_EXTENSION_NAME_SIZE - 1);
      extensions.append(element);
    }
  }
  return extensions.result();
}

}  // namespace

ExtensionSet::ExtensionSet(ExtensionKind kind, std::span<const char* const> names) {
  for (const char* name : names) {
    const size_t index = indexOf(name);
    if (index == kExtensionCount || kExtensions[index].kind != kind) {
      fail(VK_ERROR_EXTENSION_NOT_PRESENT, "the extension {} is not supported", name);
    }
    members_.set(index);
  }
}

bool ExtensionSet::contains(std::string_view name) const {
  const size_t index = indexOf(name);
  return index != kExtensionCount && members_[index];
}

VkResult vkEnumerateInstanceExtensionProperties(const char* layer, uint32_t* count,
                                                VkExtensionProperties* properties) {
  return enumerate(ExtensionKind::Instance, layer, count, properties);
}

VkResult vkEnumerateDeviceExtensionProperties(VkPhysicalDevice, const char* layer, uint32_t* count,
                                              VkExtensionProperties* properties) {
  return enumerate(ExtensionKind::Device, layer, count, properties);
}

}  // namespace tuff::api
