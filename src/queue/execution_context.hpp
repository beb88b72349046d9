// What a command has at hand when it runs. Each queue has one.
#pragma once

#include <cstdint>

#include "base/worker_pool.hpp"
#include "raster/renderer.hpp"

namespace tuff::queue {

class SyncDomain;

struct ExecutionContext {
  WorkerPool& workers;
  raster::Renderer& renderer;
  SyncDomain& syncDomain;
};

}  // namespace tuff::queue
