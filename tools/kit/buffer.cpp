#include "kit/buffer.hpp"

namespace tuff::kit {

Buffer::Buffer(const Context& context, VkDeviceSize sizeBytes, VkBufferUsageFlags usage)
    : sizeBytes_(sizeBytes) {
  VkDevice device = context.device();
  const bool addressable = context.features().v12.bufferDeviceAddress == VK_TRUE;
  if (addressable) {
    usage |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  }
  const VkBufferCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeBytes, .usage = usage};
  buffer_ = TUFF_CREATE(device, Buffer, info);

  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(device, buffer_, &requirements);
  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  memory_ = context.allocate(
      requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
      addressable ? &flags : nullptr);
  check(vkBindBufferMemory(device, buffer_, memory_, 0), "vkBindBufferMemory");
  check(vkMapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapping_), "vkMapMemory");
  std::memset(mapping_, 0, sizeBytes);

  if (addressable) {
    const VkBufferDeviceAddressInfo query{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                          .buffer = buffer_};
    address_ = vkGetBufferDeviceAddress(device, &query);
  }
}

void bindVertices(VkCommandBuffer commands, const Buffer& buffer, uint32_t binding) {
  VkBuffer handle = buffer.handle();
  const VkDeviceSize offset = 0;
  vkCmdBindVertexBuffers(commands, binding, 1, &handle, &offset);
}

}  // namespace tuff::kit
