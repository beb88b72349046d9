// Beginning dynamic rendering into the kit's images.
#pragma once

#include <optional>
#include <vector>

#include "kit/image.hpp"

namespace tuff::kit {

constexpr VkClearValue kFarDepth{.depthStencil = {1, 0}};

struct Attachment {
  const Image* image = nullptr;
  // Unset keeps what the image holds.
  std::optional<VkClearValue> clear;
  // Receives the average of the samples (of depth and stencil: sample 0).
  const Image* resolve = nullptr;
  VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE;
};

// Begins rendering to the whole of the attachments, and sets viewport and scissor to match.
// End it with vkCmdEndRendering.
void beginRendering(VkCommandBuffer commands, const std::vector<Attachment>& colors,
                    const Attachment& depthStencil = {});

}  // namespace tuff::kit
