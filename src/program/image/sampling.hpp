// The image operations that use a sampler, as IR for one pair of state keys.
#pragma once

#include "program/image/image_access.hpp"
#include "resource/image_descriptor.hpp"

namespace tuff::program {

// Sample, Gather or QueryLod, through descriptors that hold these keys. No value of an operand
// leads outside the image.
spirv::Components sampleImage(const spirv::ImageOperation& operation, resource::ImageKey imageKey,
                              resource::SamplerKey samplerKey, const ImageDescriptors& descriptors);

}  // namespace tuff::program
