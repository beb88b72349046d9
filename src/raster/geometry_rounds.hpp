// Bins the chunks of a work list on all threads, in rounds that end when memory is full.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/worker_pool.hpp"
#include "raster/work_list.hpp"

namespace tuff::raster {

class GeometryRounds {
public:
  // Gets commands in their order, and must be done with their bins when it returns.
  using DrawCommands = FunctionRef<void(std::span<const TileCommand> commands, bool areLast)>;

  explicit GeometryRounds(WorkerPool& workers) : workers_(workers), slots_(workers.threadCount()) {}

  void run(const RenderTarget& target, WorkList& work, DrawCommands draw);

private:
  struct Slot {
    std::unique_ptr<GeometryWorker> worker;
    std::optional<uint32_t> newestChunk;  // Of those whose bins are not yet drawn
    std::optional<uint32_t> pausedChunk;
  };

  // Takes chunks from `first` on, until none are left or memory is full. Gives the next one.
  uint32_t bin(const RenderTarget& target, WorkList& work, uint32_t first, uint32_t slotCount);

  WorkerPool& workers_;
  std::vector<Slot> slots_;
};

}  // namespace tuff::raster
