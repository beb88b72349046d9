// An image: a layout, and the memory that it is bound to. Every tiling has the same layout.
#pragma once

#include "api/object.hpp"
#include "resource/image_layout.hpp"

namespace tuff::api {

class Image : public Object<Image, VkImage> {
public:
  explicit Image(const VkImageCreateInfo& info);

  // `aspect` only matters to a disjoint image, where it names the plane.
  void bind(VkDeviceMemory memory, VkDeviceSize offsetBytes, VkImageAspectFlags aspect);

  const resource::ImageLayout& layout() const { return layout_; }
  const resource::ImageShape& shape() const { return layout_.shape(); }
  const resource::Format& format() const { return *shape().format; }
  // Of all aspects together.
  VkImageUsageFlags usage() const { return usage_; }

  // All layers of a level (for a 3D image, all its slices), in the plane that holds the aspect.
  resource::Surface surface(VkImageAspectFlags aspect, uint32_t level) const;
  // Only the given layers, which may be VK_REMAINING_ARRAY_LAYERS; but all slices of a 3D image.
  resource::Surface surface(const VkImageSubresourceLayers& layers) const;

private:
  resource::ImageLayout layout_;
  VkImageUsageFlags usage_;
  std::array<uint64_t, resource::kMaxPlanes> addresses_{};  // All the same, unless it is disjoint
};

}  // namespace tuff::api
