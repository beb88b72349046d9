#include "resource/image_layout.hpp"

#include "base/bits.hpp"

namespace tuff::resource {

ImageLayout::ImageLayout(const ImageShape& shape) : shape_(shape) {
  const uint32_t lastLevel = shape.levelCount - 1;
  for (uint32_t index = 0; index < shape.format->planeCount; ++index) {
    const MipChain<uint64_t> chain = fitMipChain(index);
    const uint64_t layerBlocks = chain.blocksBefore(lastLevel) + blockCount(index, lastLevel);
    Plane& plane = planes_[index];
    plane.offsetBytes = shape.isDisjoint ? 0 : sizeBytes_;
    plane.layerPitchBytes = layerBlocks * shape.format->plane(index).blockBytes;
    plane.mipChain = {static_cast<uint32_t>(chain.quartering),
                      static_cast<uint32_t>(chain.halving)};
    plane.sizeBytes = alignUp(plane.layerPitchBytes * shape.layerCount, kImageAlignmentBytes) +
                      kImagePaddingBytes;
    sizeBytes_ += plane.sizeBytes;
  }
}

VkExtent3D ImageLayout::extent(uint32_t plane, uint32_t level) const {
  const auto [xShift, yShift] = plane == 0 ? std::array<uint8_t, 2>{} : shape_.format->chromaShift;
  return {mipSize(shape_.extent.width, level + xShift),
          mipSize(shape_.extent.height, level + yShift), mipSize(shape_.extent.depth, level)};
}

VkExtent3D ImageLayout::extentInBlocks(uint32_t plane, uint32_t level) const {
  const VkExtent3D texels = extent(plane, level);
  return {divideRoundingUp(texels.width, shape_.format->blockWidth),
          divideRoundingUp(texels.height, shape_.format->blockHeight), texels.depth};
}

uint64_t ImageLayout::blockCount(uint32_t plane, uint32_t level) const {
  const VkExtent3D blocks = extentInBlocks(plane, level);
  return uint64_t{blocks.width} * blocks.height * blocks.depth * shape_.sampleCount;
}

// The quartering part is the sum of a geometric series. The halving part makes up for what any
// level lacks beyond that.
MipChain<uint64_t> ImageLayout::fitMipChain(uint32_t plane) const {
  const MipChain<uint64_t> series{divideRoundingUp(blockCount(plane, 0) * 4, 3), 0};
  MipChain<uint64_t> chain = series;
  for (uint32_t level = 0; level + 1 < shape_.levelCount; ++level) {
    const uint64_t room = series.from(level).blocksBefore(1);
    const uint64_t lacking = blockCount(plane, level) - std::min(room, blockCount(plane, level));
    chain.halving = std::max(chain.halving, lacking << (level + 1));
  }
  return chain;
}

VkSubresourceLayout ImageLayout::subresource(uint32_t plane, uint32_t level, uint32_t layer) const {
  const Plane& placement = planes_[plane];
  const uint64_t blockBytes = shape_.format->plane(plane).blockBytes;
  const VkExtent3D blocks = extentInBlocks(plane, level);
  return {
      .offset = placement.offsetBytes + layer * placement.layerPitchBytes +
                placement.mipChain.blocksBefore(level) * blockBytes,
      .size = blockCount(plane, level) * blockBytes,
      .rowPitch = blocks.width * blockBytes,
      .arrayPitch = placement.layerPitchBytes,
      .depthPitch = blocks.width * blockBytes * blocks.height,
  };
}

Surface ImageLayout::surface(uint64_t address, uint32_t plane, uint32_t level) const {
  const VkSubresourceLayout placement = subresource(plane, level, 0);
  const VkExtent3D texels = extent(plane, level);
  const bool isVolume = shape_.type == VK_IMAGE_TYPE_3D;
  return {
      .base = pointerAt(address + placement.offset),
      .format = &shape_.format->plane(plane),
      .width = texels.width,
      .height = texels.height,
      .sliceCount = isVolume ? texels.depth : shape_.layerCount,
      .sampleCount = shape_.sampleCount,
      .rowPitchBytes = static_cast<uint32_t>(placement.rowPitch),
      .samplePitchBytes = static_cast<uint32_t>(placement.depthPitch),
      .slicePitchBytes = isVolume ? placement.depthPitch : placement.arrayPitch,
  };
}

}  // namespace tuff::resource
