// A buffer: a range of device memory. Its device address is its host address.
#pragma once

#include <algorithm>
#include <span>

#include "api/object.hpp"
#include "base/bits.hpp"

namespace tuff::api {

// Any buffer serves any use, so neither form of the usage flags is kept.
class Buffer : public Object<Buffer, VkBuffer> {
public:
  explicit Buffer(const VkBufferCreateInfo& info) : sizeBytes_(info.size) {}

  void bind(VkDeviceMemory memory, VkDeviceSize offsetBytes);

  VkDeviceSize sizeBytes() const { return sizeBytes_; }
  std::byte* data() const { return data_; }
  VkDeviceAddress address() const { return addressOf(data_); }

  // Cut off at the end of the buffer, which also resolves VK_WHOLE_SIZE.
  std::span<std::byte> range(VkDeviceSize offsetBytes,
                             VkDeviceSize sizeBytes = VK_WHOLE_SIZE) const {
    const VkDeviceSize start = std::min(offsetBytes, sizeBytes_);
    return {data_ + start, std::min(sizeBytes, sizeBytes_ - start)};
  }

private:
  VkDeviceSize sizeBytes_;
  std::byte* data_ = nullptr;
};

}  // namespace tuff::api
