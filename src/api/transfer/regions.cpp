#include "api/transfer/regions.hpp"

#include "api/buffer.hpp"
#include "api/image.hpp"
#include "base/error.hpp"
#include "transfer/region.hpp"

namespace tuff::api {
namespace {

// Sizes are compared in whole blocks, since the last block may reach beyond the image.
bool fits(int32_t offset, uint32_t size, uint32_t limit, uint32_t blockSize) {
  return offset >= 0 && uint64_t{size} + offset <= alignUp(limit, blockSize);
}

uint32_t resizeBlocks(uint32_t size, uint32_t fromBlockSize, uint32_t toBlockSize) {
  return divideRoundingUp(size, fromBlockSize) * toBlockSize;
}

}  // namespace

std::span<std::byte> bufferRegion(VkBuffer buffer, VkDeviceSize offsetBytes,
                                  VkDeviceSize sizeBytes) {
  const std::span bytes = Buffer::from(buffer)->range(offsetBytes, sizeBytes);
  if (sizeBytes != VK_WHOLE_SIZE && bytes.size() != sizeBytes) {
    fail(VK_ERROR_UNKNOWN, "{} bytes at offset {} reach beyond a buffer of {} bytes", sizeBytes,
         offsetBytes, Buffer::from(buffer)->sizeBytes());
  }
  return bytes;
}

resource::Surface levelRegion(const Image& image, const VkImageSubresourceLayers& layers,
                              VkImageAspectFlagBits aspect) {
  const resource::ImageShape& shape = image.shape();
  const uint32_t first = layers.baseArrayLayer;
  const uint32_t count =
      layers.layerCount == VK_REMAINING_ARRAY_LAYERS ? shape.layerCount - first : layers.layerCount;
  if (layers.mipLevel >= shape.levelCount || uint64_t{first} + count > shape.layerCount) {
    fail(VK_ERROR_UNKNOWN, "level {}, layers {} to {} lie beyond an image of {} levels, {} layers",
         layers.mipLevel, first, first + count - 1, shape.levelCount, shape.layerCount);
  }
  return image.surface({static_cast<VkImageAspectFlags>(aspect), layers.mipLevel, first, count});
}

resource::Surface writtenLevelRegion(const Image& image, const VkImageSubresourceLayers& layers,
                                     VkImageAspectFlagBits aspect) {
  if (image.format().isCompressed()) {
    fail(VK_ERROR_UNKNOWN, "only a copy can write to a compressed image");
  }
  return levelRegion(image, layers, aspect);
}

resource::Surface boxRegion(const Image& image, const VkImageSubresourceLayers& layers,
                            VkImageAspectFlagBits aspect, VkOffset3D offset, VkExtent3D extent) {
  const resource::Surface level = levelRegion(image, layers, aspect);
  const uint32_t depth = image.shape().type == VK_IMAGE_TYPE_3D ? extent.depth : level.sliceCount;
  if (!fits(offset.x, extent.width, level.width, level.format->blockWidth) ||
      !fits(offset.y, extent.height, level.height, level.format->blockHeight) ||
      !fits(offset.z, depth, level.sliceCount, 1)) {
    fail(VK_ERROR_UNKNOWN, "{}x{}x{} texels at ({}, {}, {}) reach beyond a level of {}x{}x{}",
         extent.width, extent.height, depth, offset.x, offset.y, offset.z, level.width,
         level.height, level.sliceCount);
  }
  return transfer::crop(level.slices(offset.z, depth),
                        {{offset.x, offset.y}, {extent.width, extent.height}});
}

resource::Surface linearRegion(const resource::Surface& box, uint32_t rowLength,
                               uint32_t imageHeight) {
  resource::Surface padded = box;
  padded.width = rowLength != 0 ? rowLength : box.width;
  padded.height = imageHeight != 0 ? imageHeight : box.height;
  return {.format = box.format,
          .width = box.width,
          .height = box.height,
          .sliceCount = box.sliceCount,
          .rowPitchBytes = static_cast<uint32_t>(transfer::rowBytes(padded)),
          .slicePitchBytes = transfer::rowBytes(padded) * transfer::rowCount(padded)};
}

SurfacePair imageToImageRegion(VkImage source, VkImage destination, const VkImageCopy2& region,
                               VkImageAspectFlagBits aspect) {
  const resource::Surface from = boxRegion(*Image::from(source), region.srcSubresource, aspect,
                                           region.srcOffset, region.extent);
  // A single aspect may go to another: a plane to a colour image, say.
  const VkImageAspectFlags named = region.dstSubresource.aspectMask;
  const auto toAspect =
      std::has_single_bit(named) ? static_cast<VkImageAspectFlagBits>(named) : aspect;
  const Image& image = *Image::from(destination);
  const resource::Format& to = image.format().plane(image.format().planeOf(toAspect));
  const VkExtent3D extent{resizeBlocks(from.width, from.format->blockWidth, to.blockWidth),
                          resizeBlocks(from.height, from.format->blockHeight, to.blockHeight),
                          from.sliceCount};
  const resource::Surface into =
      boxRegion(image, region.dstSubresource, toAspect, region.dstOffset, extent);
  if (into.sliceCount < from.sliceCount || to.blockBytes != from.format->blockBytes) {
    fail(VK_ERROR_UNKNOWN, "the images of a copy differ in texel size or in layer count");
  }
  return {from, into};
}

}  // namespace tuff::api
