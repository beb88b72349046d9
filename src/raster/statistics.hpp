// The counters of a pipeline statistics query.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace tuff::raster {

// In the order of their VkQueryPipelineStatisticFlagBits.
enum class Statistic : uint8_t {
  InputVertices,
  InputPrimitives,
  VertexInvocations,
  GeometryInvocations,
  GeometryPrimitives,
  ClippingInvocations,
  ClippingPrimitives,
  FragmentInvocations,
  ControlPatches,
  EvaluationInvocations,
  ComputeInvocations,
};

using Statistics = std::array<uint64_t, static_cast<size_t>(Statistic::ComputeInvocations) + 1>;

// On any thread. `statistics` is null when no query is active.
inline void count(Statistics* statistics, Statistic which, uint64_t amount) {
  if (statistics != nullptr) {
    std::atomic_ref((*statistics)[static_cast<size_t>(which)])
        .fetch_add(amount, std::memory_order_relaxed);
  }
}

}  // namespace tuff::raster
