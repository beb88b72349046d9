// The copy commands of Vulkan 1.0, as one call of the newer form for each region.
#include <span>

#include "api/entry_points.hpp"

namespace tuff::api {
namespace {

VkBufferImageCopy2 modern(const VkBufferImageCopy& region) {
  return {VK_STRUCTURE_TYPE_BUFFER_IMAGE_COPY_2,
          nullptr,
          region.bufferOffset,
          region.bufferRowLength,
          region.bufferImageHeight,
          region.imageSubresource,
          region.imageOffset,
          region.imageExtent};
}

// Copies and resolves have the same members.
template <class Modern, class Old>
Modern modern(VkStructureType type, const Old& region) {
  return {type,
          nullptr,
          region.srcSubresource,
          region.srcOffset,
          region.dstSubresource,
          region.dstOffset,
          region.extent};
}

}  // namespace

void vkCmdCopyBuffer(VkCommandBuffer commandBuffer, VkBuffer source, VkBuffer destination,
                     uint32_t regionCount, const VkBufferCopy* regions) {
  for (const VkBufferCopy& old : std::span(regions, regionCount)) {
    const VkBufferCopy2 region{VK_STRUCTURE_TYPE_BUFFER_COPY_2, nullptr, old.srcOffset,
                               old.dstOffset, old.size};
    const VkCopyBufferInfo2 info{
        VK_STRUCTURE_TYPE_COPY_BUFFER_INFO_2, nullptr, source, destination, 1, &region};
    api::vkCmdCopyBuffer2(commandBuffer, &info);
  }
}

void vkCmdCopyBufferToImage(VkCommandBuffer commandBuffer, VkBuffer buffer, VkImage image,
                            VkImageLayout layout, uint32_t regionCount,
                            const VkBufferImageCopy* regions) {
  for (const VkBufferImageCopy& old : std::span(regions, regionCount)) {
    const VkBufferImageCopy2 region = modern(old);
    const VkCopyBufferToImageInfo2 info{
        VK_STRUCTURE_TYPE_COPY_BUFFER_TO_IMAGE_INFO_2, nullptr, buffer, image, layout, 1, &region};
    api::vkCmdCopyBufferToImage2(commandBuffer, &info);
  }
}

void vkCmdCopyImageToBuffer(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout layout,
                            VkBuffer buffer, uint32_t regionCount,
                            const VkBufferImageCopy* regions) {
  for (const VkBufferImageCopy& old : std::span(regions, regionCount)) {
    const VkBufferImageCopy2 region = modern(old);
    const VkCopyImageToBufferInfo2 info{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_BUFFER_INFO_2, nullptr, image, layout, buffer, 1, &region};
    api::vkCmdCopyImageToBuffer2(commandBuffer, &info);
  }
}

void vkCmdCopyImage(VkCommandBuffer commandBuffer, VkImage source, VkImageLayout sourceLayout,
                    VkImage destination, VkImageLayout destinationLayout, uint32_t regionCount,
                    const VkImageCopy* regions) {
  for (const VkImageCopy& old : std::span(regions, regionCount)) {
    const auto region = modern<VkImageCopy2>(VK_STRUCTURE_TYPE_IMAGE_COPY_2, old);
    const VkCopyImageInfo2 info{VK_STRUCTURE_TYPE_COPY_IMAGE_INFO_2,
                                nullptr,
                                source,
                                sourceLayout,
                                destination,
                                destinationLayout,
                                1,
                                &region};
    api::vkCmdCopyImage2(commandBuffer, &info);
  }
}

void vkCmdResolveImage(VkCommandBuffer commandBuffer, VkImage source, VkImageLayout sourceLayout,
                       VkImage destination, VkImageLayout destinationLayout, uint32_t regionCount,
                       const VkImageResolve* regions) {
  for (const VkImageResolve& old : std::span(regions, regionCount)) {
    const auto region = modern<VkImageResolve2>(VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, old);
    const VkResolveImageInfo2 info{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                   nullptr,
                                   source,
                                   sourceLayout,
                                   destination,
                                   destinationLayout,
                                   1,
                                   &region};
    api::vkCmdResolveImage2(commandBuffer, &info);
  }
}

void vkCmdBlitImage(VkCommandBuffer commandBuffer, VkImage source, VkImageLayout sourceLayout,
                    VkImage destination, VkImageLayout destinationLayout, uint32_t regionCount,
                    const VkImageBlit* regions, VkFilter filter) {
  for (const VkImageBlit& old : std::span(regions, regionCount)) {
    const VkImageBlit2 region{.sType = VK_STRUCTURE_TYPE_IMAGE_BLIT_2,
                              .srcSubresource = old.srcSubresource,
                              .srcOffsets = {old.srcOffsets[0], old.srcOffsets[1]},
                              .dstSubresource = old.dstSubresource,
                              .dstOffsets = {old.dstOffsets[0], old.dstOffsets[1]}};
    const VkBlitImageInfo2 info{VK_STRUCTURE_TYPE_BLIT_IMAGE_INFO_2,
                                nullptr,
                                source,
                                sourceLayout,
                                destination,
                                destinationLayout,
                                1,
                                &region,
                                filter};
    api::vkCmdBlitImage2(commandBuffer, &info);
  }
}

}  // namespace tuff::api
