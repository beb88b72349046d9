// Draws the demo's picture: polished stones on slate, each with a texture of its own.
#pragma once

#include "kit/image.hpp"

namespace tuff::demo {

// RGBA8 texels, encoded as sRGB.
kit::Image renderPicture(const kit::Context& context, VkExtent2D extent);

}  // namespace tuff::demo
