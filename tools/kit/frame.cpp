#include "kit/frame.hpp"

namespace tuff::kit {

Frame::Frame(const Context& context, const FrameDescription& description)
    : context_(&context), description_(description) {
  const auto make = [&](VkFormat format, VkSampleCountFlagBits samples, VkImageUsageFlags usage) {
    return Image(context, {.format = format,
                           .width = description.extent.width,
                           .height = description.extent.height,
                           .samples = samples,
                           .usage = usage});
  };
  color_ = make(description.colorFormat, VK_SAMPLE_COUNT_1_BIT,
                VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
  if (description.samples != VK_SAMPLE_COUNT_1_BIT) {
    samples_ =
        make(description.colorFormat, description.samples, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
  }
  if (description.depthFormat != VK_FORMAT_UNDEFINED) {
    depth_ = make(description.depthFormat, description.samples,
                  VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  }
}

Pipeline Frame::createPipeline(GraphicsDescription pipeline) const {
  pipeline.colorFormats = {description_.colorFormat};
  pipeline.depthStencilFormat = description_.depthFormat;
  pipeline.state.multisample.rasterizationSamples = description_.samples;
  return {*context_, pipeline};
}

void Frame::begin(VkCommandBuffer commands, const VkClearColorValue& background) const {
  Attachment color{&color_, VkClearValue{.color = background}};
  if (samples_.handle() != VK_NULL_HANDLE) {
    color = {&samples_, color.clear, &color_, VK_ATTACHMENT_STORE_OP_DONT_CARE};
  }
  beginRendering(commands, {color},
                 {.image = depth_.handle() != VK_NULL_HANDLE ? &depth_ : nullptr,
                  .clear = kFarDepth,
                  .store = VK_ATTACHMENT_STORE_OP_DONT_CARE});
}

}  // namespace tuff::kit
