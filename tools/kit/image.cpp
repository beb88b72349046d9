#include "kit/image.hpp"

#include <algorithm>

#include "kit/commands.hpp"
#include "kit/format.hpp"

namespace tuff::kit {
namespace {

constexpr VkImageUsageFlags kTransferUsage =
    VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

VkImageUsageFlags supportedUsage(const Context& context, const ImageDescription& description) {
  constexpr std::pair<VkFormatFeatureFlags, VkImageUsageFlags> kUses[] = {
      {VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT},
      {VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT},
      {VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT,
       VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
      {VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
       VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT},
  };
  VkFormatProperties properties{};
  vkGetPhysicalDeviceFormatProperties(context.physicalDevice(), description.format, &properties);
  require(properties.optimalTilingFeatures != 0, "this image format");
  VkImageUsageFlags usage = 0;
  for (const auto& [feature, use] : kUses) {
    usage |= (properties.optimalTilingFeatures & feature) != 0 ? use : 0;
  }
  if (description.samples != VK_SAMPLE_COUNT_1_BIT &&
      context.features().core.features.shaderStorageImageMultisample == VK_FALSE) {
    usage &= ~VK_IMAGE_USAGE_STORAGE_BIT;
  }
  return usage;
}

VkImageType imageTypeOf(VkImageViewType viewType) {
  if (viewType == VK_IMAGE_VIEW_TYPE_1D || viewType == VK_IMAGE_VIEW_TYPE_1D_ARRAY) {
    return VK_IMAGE_TYPE_1D;
  }
  return viewType == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
}

}  // namespace

Image::Image(const Context& context, const ImageDescription& description)
    : context_(&context), description_(description) {
  if (description.usage == 0) {
    description_.usage = supportedUsage(context, description);
  }
  description_.usage |= kTransferUsage;
  if (description.viewType == VK_IMAGE_VIEW_TYPE_CUBE ||
      description.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) {
    description_.flags |= VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
  }
  const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .flags = description_.flags,
                               .imageType = imageTypeOf(description.viewType),
                               .format = description.format,
                               .extent = extent(),
                               .mipLevels = description.mipLevels,
                               .arrayLayers = description.layers,
                               .samples = description.samples,
                               .usage = description_.usage};
  image_ = TUFF_CREATE(context.device(), Image, info);
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(context.device(), image_, &requirements);
  memory_ = context.allocate(requirements, 0);
  check(vkBindImageMemory(context.device(), image_, memory_, 0), "vkBindImageMemory");
  if (description_.usage != kTransferUsage) {
    view_ = createView(viewInfo());
  }
  enterGeneralLayout();
}

void Image::enterGeneralLayout() const {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .image = image_,
                                     .subresourceRange = wholeRange()};
  submit(*context_, [&](VkCommandBuffer commands) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr, 0, nullptr, 1,
                         &barrier);
  });
}

VkExtent3D Image::extent(uint32_t mipLevel) const {
  const auto shrink = [&](uint32_t size) { return std::max(size >> mipLevel, 1U); };
  return {shrink(description_.width), shrink(description_.height), shrink(description_.depth)};
}

VkImageSubresourceRange Image::wholeRange() const {
  return {aspectsOf(description_.format), 0, description_.mipLevels, 0, description_.layers};
}

VkImageViewCreateInfo Image::viewInfo() const {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
          .image = image_,
          .viewType = description_.viewType,
          .format = description_.format,
          .subresourceRange = wholeRange()};
}

Owned<VkImageView> Image::createView(const VkImageViewCreateInfo& info) const {
  return TUFF_CREATE(context_->device(), ImageView, info);
}

VkBufferImageCopy Image::copyRegion(const Subresource& where) const {
  const VkImageAspectFlags aspects =
      where.aspect != 0 ? where.aspect : aspectsOf(description_.format);
  const VkImageAspectFlags lowestAspect = aspects & ~(aspects - 1);
  return {.imageSubresource = {lowestAspect, where.mipLevel, where.layer, 1},
          .imageExtent = extent(where.mipLevel)};
}

void Image::copyFrom(const Buffer& texels, const Subresource& where) const {
  const VkBufferImageCopy region = copyRegion(where);
  submit(*context_, [&](VkCommandBuffer commands) {
    vkCmdCopyBufferToImage(commands, texels.handle(), image_, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
  });
}

Buffer Image::copyToBuffer(const Subresource& where) const {
  const VkBufferImageCopy region = copyRegion(where);
  const VkExtent3D size = region.imageExtent;
  Buffer texels(*context_, texelSizeBytes(description_.format, region.imageSubresource.aspectMask) *
                               size.width * size.height * size.depth);
  submit(*context_, [&](VkCommandBuffer commands) {
    vkCmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_GENERAL, texels.handle(), 1, &region);
  });
  return texels;
}

VkSamplerCreateInfo samplerInfo(VkFilter filter, VkSamplerAddressMode addressMode) {
  return {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
          .magFilter = filter,
          .minFilter = filter,
          .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR
                                                   : VK_SAMPLER_MIPMAP_MODE_NEAREST,
          .addressModeU = addressMode,
          .addressModeV = addressMode,
          .addressModeW = addressMode,
          .maxLod = VK_LOD_CLAMP_NONE};
}

Owned<VkSampler> createSampler(const Context& context, const VkSamplerCreateInfo& info) {
  return TUFF_CREATE(context.device(), Sampler, info);
}

}  // namespace tuff::kit
