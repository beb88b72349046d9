// A buffer with memory of its own that stays mapped.
#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <vector>

#include "kit/context.hpp"

namespace tuff::kit {

constexpr VkBufferUsageFlags kEverydayBufferUsage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
    VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
    VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

// Starts as zeros. Has a device address if the driver offers those.
class Buffer {
public:
  Buffer() = default;
  Buffer(const Context& context, VkDeviceSize sizeBytes,
         VkBufferUsageFlags usage = kEverydayBufferUsage);

  // A buffer that holds a copy of a vector, array or span.
  template <typename Values>
  static Buffer from(const Context& context, const Values& values) {
    const std::span<const std::byte> bytes = std::as_bytes(std::span(values));
    Buffer buffer(context, bytes.size());
    std::memcpy(buffer.mapping_, bytes.data(), bytes.size());
    return buffer;
  }

  VkBuffer handle() const { return buffer_; }
  VkDeviceMemory memory() const { return memory_; }
  VkDeviceAddress address() const { return address_; }
  VkDeviceSize sizeBytes() const { return sizeBytes_; }

  // The mapped contents, in place.
  template <typename T = std::byte>
  std::span<T> as() const {
    return {static_cast<T*>(mapping_), sizeBytes_ / sizeof(T)};
  }

  // A copy of the contents.
  template <typename T>
  std::vector<T> read() const {
    const std::span<const T> values = as<const T>();
    return {values.begin(), values.end()};
  }

private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> buffer_;
  VkDeviceSize sizeBytes_ = 0;
  VkDeviceAddress address_ = 0;
  void* mapping_ = nullptr;
};

// Binds `buffer` as vertex buffer `binding`, from its start.
void bindVertices(VkCommandBuffer commands, const Buffer& buffer, uint32_t binding = 0);

}  // namespace tuff::kit
