// Samples a multi-planar image, and converts what it finds from Y'CbCr.
#pragma once

#include "program/image/sampling.hpp"

namespace tuff::program {

// Chroma is reconstructed implicitly: each plane is filtered at its own resolution.
spirv::Components sampleYcbcr(const spirv::ImageOperation& operation, const BoundImage& image,
                              resource::ImageKey imageKey, const BoundSampler& sampler);

}  // namespace tuff::program
