// Copies to and from images on the host, with no command buffer.
//
// The rows of a subresource lie tightly packed, so VK_HOST_IMAGE_COPY_MEMCPY_BIT changes nothing.
#include "api/device.hpp"
#include "api/entry_points.hpp"
#include "api/image.hpp"
#include "api/transfer/regions.hpp"
#include "transfer/copy.hpp"

namespace tuff::api {
namespace {

// From the memory to the image.
template <class Region>
SurfacePair memoryToImageRegion(VkImage image, const Region& region) {
  const resource::Surface box = boxRegion(*Image::from(image), region);
  resource::Surface linear = linearRegion(box, region.memoryRowLength, region.memoryImageHeight);
  linear.base = pointerAt(addressOf(region.pHostPointer));
  return {linear, box};
}

}  // namespace

VkResult vkCopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* info) {
  for (const VkMemoryToImageCopy& region : std::span(info->pRegions, info->regionCount)) {
    const auto [memory, image] = memoryToImageRegion(info->dstImage, region);
    transfer::copy(Device::from(device)->workers(), memory, image);
  }
  return VK_SUCCESS;
}

VkResult vkCopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* info) {
  for (const VkImageToMemoryCopy& region : std::span(info->pRegions, info->regionCount)) {
    const auto [memory, image] = memoryToImageRegion(info->srcImage, region);
    transfer::copy(Device::from(device)->workers(), image, memory);
  }
  return VK_SUCCESS;
}

VkResult vkCopyImageToImage(VkDevice device, const VkCopyImageToImageInfo* info) {
  for (const VkImageCopy2& region : std::span(info->pRegions, info->regionCount)) {
    forEachAspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlagBits aspect) {
      const SurfacePair pair = imageToImageRegion(info->srcImage, info->dstImage, region, aspect);
      transfer::copy(Device::from(device)->workers(), pair.source, pair.destination);
    });
  }
  return VK_SUCCESS;
}

// An image's bytes are the same in every layout.
VkResult vkTransitionImageLayout(VkDevice /*device*/, uint32_t /*count*/,
                                 const VkHostImageLayoutTransitionInfo* /*transitions*/) {
  return VK_SUCCESS;
}

}  // namespace tuff::api
