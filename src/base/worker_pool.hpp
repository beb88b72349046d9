// The threads that run dispatches, draws and large transfers: a private oneTBB arena.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "base/function_ref.hpp"

namespace tuff {

// What a job knows about the thread that runs it.
class Worker {
public:
  explicit Worker(uint32_t index) : index_(index) {}

  // Below the pool's thread count, and unique among the workers of one `forEach`.
  uint32_t index() const { return index_; }

  // Cache-line-aligned memory of this thread's own, valid until it asks again.
  static std::byte* scratch(size_t sizeBytes);

private:
  uint32_t index_;
};

class WorkerPool {
public:
  // Threads start with the first job that needs them.
  explicit WorkerPool(uint32_t threadCount);
  ~WorkerPool();

  uint32_t threadCount() const { return threadCount_; }

  // Runs jobs 0 to count - 1, handed out in order, and returns when all are done. The calling
  // thread takes part, and runs a single job alone. Jobs see the default floating-point state.
  // The first exception that a job throws stops the handing out, and is thrown again here.
  void forEach(uint32_t count, FunctionRef<void(uint32_t job, Worker worker)> run);

private:
  struct Threads;

  uint32_t threadCount_;
  std::unique_ptr<Threads> threads_;
};

}  // namespace tuff
