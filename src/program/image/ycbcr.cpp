#include "program/image/ycbcr.hpp"

#include "base/bits.hpp"

namespace tuff::program {
namespace {

using namespace ir;
using resource::SamplerKey;

// Red and blue chroma from -1/2 to 1/2, and luma from 0 to 1.
struct Ycbcr {
  F32 red;
  F32 luma;
  F32 blue;
};

Ycbcr expandRange(const Texel& texel, uint32_t bits, SamplerKey sampler) {
  const auto largest = static_cast<float>(lowBits(bits));
  // What one step of an 8-bit code comes to.
  const float step = static_cast<float>(1 << (bits - 8)) / largest;
  const bool isNarrow = sampler.ycbcrRange == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
  const auto expand = [&](size_t component, float zeroCode, float narrowCodes) {
    const F32 centred = F32::of(texel[component]) - zeroCode * step;
    return isNarrow ? centred * (1 / (narrowCodes * step)) : centred;
  };
  return {expand(0, 128, 224), expand(1, isNarrow ? 16 : 0, 219), expand(2, 128, 224)};
}

// The shares of red and of blue in luma.
std::array<float, 2> lumaWeights(uint32_t model) {
  switch (model) {
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709:
      return {0.2126F, 0.0722F};
    case VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601:
      return {0.299F, 0.114F};
    default:
      return {0.2627F, 0.0593F};
  }
}

Texel convertModel(const Texel& texel, uint32_t bits, SamplerKey sampler) {
  if (sampler.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) {
    return texel;
  }
  const Ycbcr color = expandRange(texel, bits, sampler);
  if (sampler.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) {
    return {color.red.value(), color.luma.value(), color.blue.value(), texel[3]};
  }
  const auto [redShare, blueShare] = lumaWeights(sampler.ycbcrModel);
  const float greenShare = 1 - redShare - blueShare;
  const F32 extraRed = color.red * (2 - 2 * redShare);
  const F32 extraBlue = color.blue * (2 - 2 * blueShare);
  const F32 green =
      color.luma - extraRed * (redShare / greenShare) - extraBlue * (blueShare / greenShare);
  return {(color.luma + extraRed).value(), green.value(), (color.luma + extraBlue).value(),
          texel[3]};
}

}  // namespace

spirv::Components sampleYcbcr(const spirv::ImageOperation& operation, const BoundImage& image,
                              resource::ImageKey imageKey, const BoundSampler& sampler) {
  const resource::Format& format = image.format();
  // A cosited chroma sample lies on its first luma sample, half a texel before the midpoint.
  spirv::ImageOperation onChroma = operation;
  for (uint32_t axis = 0; axis < 2; ++axis) {
    Value& coordinate = onChroma.coordinate[axis];
    if ((sampler.key.cositedChroma >> axis & format.chromaShift[axis]) != 0 &&
        coordinate != nullptr) {
      coordinate = (F32::of(coordinate) + 0.5F / toFloat(image.level(0).size[axis])).value();
    }
  }
  const auto samplePlane = [&](uint32_t index) {
    return sampleImage(index == 0 ? operation : onChroma, image.plane(index),
                       {.format = format.plane(index).id}, sampler);
  };
  const Texel luma = samplePlane(0);
  const Texel second = samplePlane(1);
  const Texel texel{format.planeCount == 3 ? samplePlane(2)[0] : second[1], luma[0], second[0],
                    luma[3]};
  return convertModel(swizzleTexel(imageKey, texel), format.plane(0).channels[0].bits, sampler.key);
}

}  // namespace tuff::program
