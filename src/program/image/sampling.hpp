// The image operations that use a sampler, as IR for one pair of state keys.
#pragma once

#include "program/image/bound_image.hpp"

namespace tuff::program {

struct BoundSampler {
  resource::SamplerKey key;
  ir::Pointer descriptor;
};

// Sample, Gather or QueryLod. No value of an operand leads outside the image.
spirv::Components sampleImage(const spirv::ImageOperation& operation, const BoundImage& image,
                              resource::ImageKey imageKey, const BoundSampler& sampler);

}  // namespace tuff::program
