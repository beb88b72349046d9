// Fills and updates of buffers, and clears of images outside a render pass.
#include "api/command_buffer.hpp"
#include "api/entry_points.hpp"
#include "api/image.hpp"
#include "api/transfer/regions.hpp"
#include "queue/transfer_commands.hpp"

namespace tuff::api {
namespace {

void clearImage(CommandBuffer& commandBuffer, const Image& image, const VkClearValue& value,
                std::span<const VkImageSubresourceRange> ranges) {
  for (const VkImageSubresourceRange& range : ranges) {
    const uint32_t endLevel = range.levelCount == VK_REMAINING_MIP_LEVELS
                                  ? image.shape().levelCount
                                  : range.baseMipLevel + range.levelCount;
    for (uint32_t level = range.baseMipLevel; level < endLevel; ++level) {
      const VkImageSubresourceLayers layers{range.aspectMask, level, range.baseArrayLayer,
                                            range.layerCount};
      forEachAspect(range.aspectMask, [&](VkImageAspectFlagBits aspect) {
        const resource::Surface surface = writtenLevelRegion(image, layers, aspect);
        commandBuffer.record(queue::FillTexels{surface, {*surface.format, value}});
      });
    }
  }
}

}  // namespace

void vkCmdFillBuffer(VkCommandBuffer commandBuffer, VkBuffer buffer, VkDeviceSize offsetBytes,
                     VkDeviceSize sizeBytes, uint32_t word) {
  const std::span bytes = bufferRegion(buffer, offsetBytes, sizeBytes);
  // VK_WHOLE_SIZE leaves a last, partial word alone.
  const std::span words = bytes.first(bytes.size() - bytes.size() % sizeof(word));
  CommandBuffer::from(commandBuffer)->record(queue::FillBytes{words, word});
}

void vkCmdUpdateBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offsetBytes,
                       VkDeviceSize sizeBytes, const void* data) {
  CommandBuffer& commandBuffer = *CommandBuffer::from(handle);
  const std::span destination = bufferRegion(buffer, offsetBytes, sizeBytes);
  const std::span source(static_cast<const std::byte*>(data), destination.size());
  commandBuffer.record(queue::CopyBytes{commandBuffer.arena().copy(source), destination.data()});
}

void vkCmdClearColorImage(VkCommandBuffer commandBuffer, VkImage image, VkImageLayout /*layout*/,
                          const VkClearColorValue* color, uint32_t rangeCount,
                          const VkImageSubresourceRange* ranges) {
  clearImage(*CommandBuffer::from(commandBuffer), *Image::from(image), {.color = *color},
             {ranges, rangeCount});
}

void vkCmdClearDepthStencilImage(VkCommandBuffer commandBuffer, VkImage image,
                                 VkImageLayout /*layout*/, const VkClearDepthStencilValue* value,
                                 uint32_t rangeCount, const VkImageSubresourceRange* ranges) {
  clearImage(*CommandBuffer::from(commandBuffer), *Image::from(image), {.depthStencil = *value},
             {ranges, rangeCount});
}

}  // namespace tuff::api
