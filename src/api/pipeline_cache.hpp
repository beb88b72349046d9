// Pipeline caches: Vulkan's header, then the compiled code of the pipelines made with them.
#pragma once

#include "api/object.hpp"
#include "jit/code_cache.hpp"

namespace tuff::api {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
public:
  // Data that is damaged, or from another build, is ignored.
  explicit PipelineCache(const VkPipelineCacheCreateInfo& info);

  jit::CodeCache& code() { return code_; }

private:
  jit::CodeCache code_;
};

}  // namespace tuff::api
