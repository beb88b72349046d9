// Turns the regions of transfer commands into surfaces and bytes. A region that reaches beyond its
// image or buffer is an error.
#pragma once

#include <bit>
#include <cstddef>
#include <span>

#include "api/vulkan.hpp"
#include "resource/image_layout.hpp"

namespace tuff::api {

class Image;

template <class Run>
void forEachAspect(VkImageAspectFlags aspects, const Run& run) {
  for (; aspects != 0; aspects &= aspects - 1) {
    run(static_cast<VkImageAspectFlagBits>(1U << std::countr_zero(aspects)));
  }
}

std::span<std::byte> bufferRegion(VkBuffer buffer, VkDeviceSize offsetBytes,
                                  VkDeviceSize sizeBytes);

// One aspect of the layers of a mip level, or all slices for a 3D image.
resource::Surface levelRegion(const Image& image, const VkImageSubresourceLayers& layers,
                              VkImageAspectFlagBits aspect);

// The same, for a clear or a blit to write. It must not be compressed.
resource::Surface writtenLevelRegion(const Image& image, const VkImageSubresourceLayers& layers,
                                     VkImageAspectFlagBits aspect);

// A box in a level. The extent's depth counts only for a 3D image.
resource::Surface boxRegion(const Image& image, const VkImageSubresourceLayers& layers,
                            VkImageAspectFlagBits aspect, VkOffset3D offset, VkExtent3D extent);

// The image's side of a copy to or from linear memory, which names one aspect.
template <class Region>
resource::Surface boxRegion(const Image& image, const Region& region) {
  const auto aspect = static_cast<VkImageAspectFlagBits>(region.imageSubresource.aspectMask);
  return boxRegion(image, region.imageSubresource, aspect, region.imageOffset, region.imageExtent);
}

// The counterpart of `box` in linear memory, still without an address. A row length or image height
// of zero is that of the box.
resource::Surface linearRegion(const resource::Surface& box, uint32_t rowLength,
                               uint32_t imageHeight);

struct SurfacePair {
  resource::Surface source;
  resource::Surface destination;
};

// One of the source's aspects of a copy between images.
SurfacePair imageToImageRegion(VkImage source, VkImage destination, const VkImageCopy2& region,
                               VkImageAspectFlagBits aspect);

}  // namespace tuff::api
