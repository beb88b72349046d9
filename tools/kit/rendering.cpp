#include "kit/rendering.hpp"

#include "kit/format.hpp"

namespace tuff::kit {
namespace {

VkRenderingAttachmentInfo attachmentInfo(const Attachment& attachment, VkImageAspectFlags aspect) {
  VkRenderingAttachmentInfo info{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
  if (attachment.image == nullptr ||
      (aspectsOf(attachment.image->description().format) & aspect) == 0) {
    return info;
  }
  info.imageView = attachment.image->view();
  info.imageLayout = VK_IMAGE_LAYOUT_GENERAL;
  info.loadOp = attachment.clear ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD;
  info.storeOp = attachment.store;
  info.clearValue = attachment.clear.value_or(VkClearValue{});
  if (attachment.resolve != nullptr) {
    info.resolveMode = aspect == VK_IMAGE_ASPECT_COLOR_BIT ? VK_RESOLVE_MODE_AVERAGE_BIT
                                                           : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    info.resolveImageView = attachment.resolve->view();
    info.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  }
  return info;
}

}  // namespace

void beginRendering(VkCommandBuffer commands, const std::vector<Attachment>& colors,
                    const Attachment& depthStencil) {
  std::vector<VkRenderingAttachmentInfo> colorInfos;
  const Image* any = depthStencil.image;
  for (const Attachment& color : colors) {
    colorInfos.push_back(attachmentInfo(color, VK_IMAGE_ASPECT_COLOR_BIT));
    any = any != nullptr ? any : color.image;
  }
  if (any == nullptr) {
    throw std::invalid_argument("beginRendering needs an attachment");
  }
  const ImageDescription& size = any->description();
  const auto depth = attachmentInfo(depthStencil, VK_IMAGE_ASPECT_DEPTH_BIT);
  const auto stencil = attachmentInfo(depthStencil, VK_IMAGE_ASPECT_STENCIL_BIT);
  const VkRenderingInfo info{
      .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
      .renderArea = {.extent = {size.width, size.height}},
      .layerCount = size.layers,
      .colorAttachmentCount = countOf(colorInfos),
      .pColorAttachments = colorInfos.data(),
      .pDepthAttachment = depth.imageView != VK_NULL_HANDLE ? &depth : nullptr,
      .pStencilAttachment = stencil.imageView != VK_NULL_HANDLE ? &stencil : nullptr};
  vkCmdBeginRendering(commands, &info);
  const VkViewport viewport{.width = static_cast<float>(size.width),
                            .height = static_cast<float>(size.height),
                            .maxDepth = 1};
  vkCmdSetViewport(commands, 0, 1, &viewport);
  vkCmdSetScissor(commands, 0, 1, &info.renderArea);
}

}  // namespace tuff::kit
