// Chooses the features and extensions with which a Context creates its device.
#pragma once

#include <vulkan/vulkan.h>

#include <list>
#include <string>
#include <string_view>
#include <vector>

namespace tuff::kit {

struct ContextOptions;

// Everything that the device supports and the kit knows, as a chain for vkCreateDevice.
class Features {
public:
  Features() = default;
  Features(const Features&) = delete;
  Features& operator=(const Features&) = delete;

  void select(VkPhysicalDevice physicalDevice, const ContextOptions& options);

  const std::vector<std::string>& extensions() const { return extensions_; }
  bool hasExtension(std::string_view name) const;
  // Throws Unsupported unless shaders can index unsized texture arrays non-uniformly.
  void requireTextureIndexing() const;

  // An extension's feature struct, or null when the extension is not enabled.
  template <typename Struct>
  const Struct* find(VkStructureType type) const {
    return static_cast<const Struct*>(findStruct(type));
  }

  VkPhysicalDeviceFeatures2 core{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  VkPhysicalDeviceVulkan11Features v11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES};
  VkPhysicalDeviceVulkan12Features v12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
  VkPhysicalDeviceVulkan13Features v13{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};

private:
  // Room for any extension's feature struct, so that the kit needs no declaration of it.
  struct AnyFeatures {
    VkStructureType sType;
    void* pNext;
    VkBool32 members[32];
  };

  const void* findStruct(VkStructureType type) const;
  void dropRobustness();

  std::vector<std::string> extensions_;
  std::list<AnyFeatures> extensionFeatures_;
};

}  // namespace tuff::kit
