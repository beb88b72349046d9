// Pipeline caches. Their data is the header that Vulkan defines, and holds no code.
#include <algorithm>
#include <cstring>
#include "api/entry_points.hpp"
#include "api/identity.hpp"
#include "api/object.hpp"

namespace tuff::api {
namespace {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {};

VkPipelineCacheHeaderVersionOne cacheHeader() {
  VkPipelineCacheHeaderVersionOne header{
      .headerSize = sizeof(header),
      .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
      .vendorID = kVendorId,
      .deviceID = kDeviceId,
  };
  std::copy(buildUuid().begin(), buildUuid().end(), header.pipelineCacheUUID);
  return header;
}

}  // namespace

VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo*,
                               const VkAllocationCallbacks* allocator, VkPipelineCache* cache) {
  return create<PipelineCache>(device, allocator, cache);
}

void vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache,
                            const VkAllocationCallbacks* allocator) {
  destroy<PipelineCache>(device, allocator, cache);
}

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache, size_t* sizeBytes, void* data) {
  const VkPipelineCacheHeaderVersionOne header = cacheHeader();
  if (data != nullptr && *sizeBytes < sizeof(header)) {
    *sizeBytes = 0;
    return VK_INCOMPLETE;
  }
  if (data != nullptr) {
    std::memcpy(data, &header, sizeof(header));
  }
  *sizeBytes = sizeof(header);
  return VK_SUCCESS;
}

VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache, uint32_t, const VkPipelineCache*) {
  return VK_SUCCESS;
}

}  // namespace tuff::api
