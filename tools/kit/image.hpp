// Images, their views, and samplers.
#pragma once

#include "kit/buffer.hpp"

namespace tuff::kit {

struct ImageDescription {
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  uint32_t width = 1;
  uint32_t height = 1;
  uint32_t depth = 1;
  uint32_t layers = 1;
  uint32_t mipLevels = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  // Decides the image's type too, and makes a cube image cube-compatible.
  VkImageViewType viewType = VK_IMAGE_VIEW_TYPE_2D;
  // Zero means whatever the format supports. Transfers are always allowed.
  VkImageUsageFlags usage = 0;
  VkImageCreateFlags flags = 0;
};

struct Subresource {
  uint32_t mipLevel = 0;
  uint32_t layer = 0;
  // Zero means colour or, failing that, depth or, failing that, stencil.
  VkImageAspectFlags aspect = 0;
};

// An image with memory of its own and a view of all of it. It is always in the GENERAL layout.
class Image {
public:
  Image() = default;
  Image(const Context& context, const ImageDescription& description);

  VkImage handle() const { return image_; }
  VkImageView view() const { return view_; }
  VkDeviceMemory memory() const { return memory_; }
  const ImageDescription& description() const { return description_; }
  VkExtent3D extent(uint32_t mipLevel = 0) const;
  VkImageSubresourceRange wholeRange() const;

  // For another view: change what viewInfo returns and pass it to createView.
  VkImageViewCreateInfo viewInfo() const;
  Owned<VkImageView> createView(const VkImageViewCreateInfo& info) const;

  // Fills one subresource from tightly packed texels in a vector, array or span.
  template <typename Texels>
  void upload(const Texels& texels, const Subresource& where = {}) const {
    copyFrom(Buffer::from(*context_, texels), where);
  }

  // One subresource, tightly packed, as values of any type.
  template <typename T>
  std::vector<T> read(const Subresource& where = {}) const {
    return copyToBuffer(where).read<T>();
  }

  void copyFrom(const Buffer& texels, const Subresource& where = {}) const;
  Buffer copyToBuffer(const Subresource& where = {}) const;
  VkBufferImageCopy copyRegion(const Subresource& where) const;

private:
  void enterGeneralLayout() const;

  const Context* context_ = nullptr;
  ImageDescription description_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
  Owned<VkImageView> view_;
};

// A sampler with one filter for everything and no LOD clamp, to use as it is or to change.
VkSamplerCreateInfo samplerInfo(VkFilter filter = VK_FILTER_LINEAR,
                                VkSamplerAddressMode addressMode = VK_SAMPLER_ADDRESS_MODE_REPEAT);
Owned<VkSampler> createSampler(const Context& context,
                               const VkSamplerCreateInfo& info = samplerInfo());

}  // namespace tuff::kit
