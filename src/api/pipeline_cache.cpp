#include "api/pipeline_cache.hpp"

#include <algorithm>
#include <cstring>

#include "api/entry_points.hpp"
#include "api/identity.hpp"

namespace tuff::api {
namespace {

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

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info) {
  const VkPipelineCacheHeaderVersionOne header = cacheHeader();
  const std::span data(static_cast<const std::byte*>(info.pInitialData), info.initialDataSize);
  if (data.size() >= sizeof(header) && std::memcmp(data.data(), &header, sizeof(header)) == 0) {
    code_.restore(data.subspan(sizeof(header)));
  }
}

VkResult vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                               const VkAllocationCallbacks* allocator, VkPipelineCache* cache) {
  return create<PipelineCache>(device, allocator, cache, *info);
}

void vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache,
                            const VkAllocationCallbacks* allocator) {
  destroy<PipelineCache>(device, allocator, cache);
}

VkResult vkGetPipelineCacheData(VkDevice, VkPipelineCache cache, size_t* sizeBytes, void* data) {
  const VkPipelineCacheHeaderVersionOne header = cacheHeader();
  const size_t roomBytes = data != nullptr ? *sizeBytes : SIZE_MAX;
  if (roomBytes < sizeof(header)) {
    *sizeBytes = 0;
    return VK_INCOMPLETE;
  }
  const auto saved = PipelineCache::from(cache)->code().save(roomBytes - sizeof(header));
  if (data != nullptr) {
    std::memcpy(data, &header, sizeof(header));
    std::copy(saved.records.begin(), saved.records.end(),
              static_cast<std::byte*>(data) + sizeof(header));
  }
  *sizeBytes = sizeof(header) + saved.records.size();
  return saved.isWhole ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult vkMergePipelineCaches(VkDevice, VkPipelineCache target, uint32_t count,
                               const VkPipelineCache* sources) {
  for (VkPipelineCache source : std::span(sources, count)) {
    PipelineCache::from(target)->code().addAll(PipelineCache::from(source)->code());
  }
  return VK_SUCCESS;
}

}  // namespace tuff::api
