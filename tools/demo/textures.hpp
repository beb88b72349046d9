// The demo's textures, all computed on the device.
#pragma once

#include "demo/stones.hpp"
#include "kit/kit.hpp"

namespace tuff::demo {

// Runs an 8x8 compute shader over every texel of `extent`.
void dispatchOver(VkCommandBuffer commands, VkExtent3D extent);

// A mipmapped texture for each stone, larger for the larger stones.
std::vector<kit::Image> paintStones(const kit::Context& context, const std::vector<Stone>& stones);

// The stones' shadows on the ground.
kit::Image bakeLightMap(const kit::Context& context, const kit::Buffer& stones);

}  // namespace tuff::demo
