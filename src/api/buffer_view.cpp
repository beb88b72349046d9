#include "api/buffer_view.hpp"

#include "api/buffer.hpp"
#include "api/entry_points.hpp"
#include "resource/image_descriptor.hpp"

namespace tuff::api {

BufferView::BufferView(const VkBufferViewCreateInfo& info) {
  const std::span<std::byte> bytes = Buffer::from(info.buffer)->range(info.offset, info.range);
  descriptor_ = resource::texelBufferDescriptor(addressOf(bytes.data()), bytes.size(), info.format);
}

VkResult vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info,
                            const VkAllocationCallbacks* allocator, VkBufferView* view) {
  return create<BufferView>(device, allocator, view, *info);
}

void vkDestroyBufferView(VkDevice device, VkBufferView view,
                         const VkAllocationCallbacks* allocator) {
  destroy<BufferView>(device, allocator, view);
}

}  // namespace tuff::api
