// The images that one view is drawn into.
#pragma once

#include "kit/pipeline.hpp"
#include "kit/rendering.hpp"

namespace tuff::kit {

struct FrameDescription {
  VkExtent2D extent{};
  VkFormat colorFormat = VK_FORMAT_R8G8B8A8_UNORM;
  // Undefined means no depth buffer.
  VkFormat depthFormat = VK_FORMAT_UNDEFINED;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

// Only the colour, resolved if need be, outlasts the rendering.
class Frame {
public:
  Frame(const Context& context, const FrameDescription& description);

  const Image& color() const { return color_; }

  // A pipeline with this frame's formats and sample count in place of the description's.
  Pipeline createPipeline(GraphicsDescription pipeline) const;
  void begin(VkCommandBuffer commands, const VkClearColorValue& background) const;

private:
  const Context* context_;
  FrameDescription description_;
  Image color_;
  Image samples_;
  Image depth_;
};

}  // namespace tuff::kit
