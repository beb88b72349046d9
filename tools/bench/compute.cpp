// The workloads that dispatch, each checked in full against plain host code.
#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <numeric>

#include "bench/trial.hpp"
#include "bench/workload.hpp"
#include "kit/random.hpp"
#include "shaders/bench_blur.comp.h"
#include "shaders/bench_collatz.comp.h"
#include "shaders/bench_gravity.comp.h"
#include "shaders/bench_histogram.comp.h"
#include "shaders/bench_matrix_product.comp.h"
#include "shaders/bench_multiply_add.comp.h"
#include "shaders/bench_reduction.comp.h"

namespace tuff::bench {
namespace {

using kit::storageBuffer;

// One dispatch, recorded and ready to run again and again.
class Dispatch {
public:
  struct Description {
    std::span<const uint32_t> spirv;
    std::vector<kit::ResourceArray> bindings;
    VkExtent2D groups;
    std::vector<uint32_t> pushConstants;
    // Set to zeros before each dispatch.
    const kit::Buffer* cleared = nullptr;
  };

  Dispatch(const kit::Context& context, const Description& description)
      : set_(context, description.bindings),
        pipeline_(context, kit::ComputeDescription{{description.spirv}, {set_.layout()}}),
        commands_(context) {
    if (description.cleared != nullptr) {
      vkCmdFillBuffer(commands_, description.cleared->handle(), 0, VK_WHOLE_SIZE, 0);
      kit::fullBarrier(commands_);
    }
    set_.bindWith(commands_, pipeline_);
    pipeline_.pushBytes(commands_, std::as_bytes(std::span(description.pushConstants)));
    vkCmdDispatch(commands_, description.groups.width, description.groups.height, 1);
  }

  void run() { commands_.run(); }

private:
  kit::ResourceSet set_;
  kit::Pipeline pipeline_;
  kit::CommandBuffer commands_;
};

void timeDispatch(Trial& trial, const Dispatch::Description& description) {
  Dispatch dispatch(trial.context(), description);
  trial.time([&] { dispatch.run(); });
}

// `count` whole numbers from `low` up to, but not including, `low + spread`.
template <typename T>
kit::Buffer randomBuffer(Trial& trial, size_t count, uint32_t spread, T low = 0) {
  static kit::Random random(1);
  kit::Buffer buffer(trial.context(), count * sizeof(T));
  for (T& value : buffer.as<T>()) {
    value = static_cast<T>(low + static_cast<T>(random.below(spread)));
  }
  return buffer;
}

template <typename T, typename Expected>
void expectEach(const kit::Buffer& output, const Expected& expectedAt) {
  const std::span<const T> values = output.as<const T>();
  for (size_t index = 0; index < values.size(); ++index) {
    expectNear(values[index], expectedAt(index), 0, index);
  }
}

// Whole numbers keep the sums exact, fused or not.
class MultiplyAdd {
public:
  MultiplyAdd(Trial& trial, uint32_t count)
      : x_(randomBuffer<float>(trial, count, 1000)),
        y_(randomBuffer<float>(trial, count, 1000)),
        result_(trial.context(), x_.sizeBytes()),
        dispatch_(trial.context(), {kMultiplyAddComp,
                                    {storageBuffer(x_), storageBuffer(y_), storageBuffer(result_)},
                                    {count / 256, 1},
                                    {std::bit_cast<uint32_t>(kScale), count}}) {}

  void run() { dispatch_.run(); }

  void check() const {
    expectEach<float>(result_,
                      [&](size_t i) { return kScale * x_.as<float>()[i] + y_.as<float>()[i]; });
  }

private:
  static constexpr float kScale = 2.5F;
  kit::Buffer x_;
  kit::Buffer y_;
  kit::Buffer result_;
  Dispatch dispatch_;
};

void timeMultiplyAdd(Trial& trial, uint32_t count) {
  MultiplyAdd work(trial, count);
  trial.time([&] { work.run(); });
  work.check();
}

void multiplyAdd(Trial& trial) {
  timeMultiplyAdd(trial, trial.pick(8U << 20, 1U << 14));
}

void submitAndWait(Trial& trial) {
  timeMultiplyAdd(trial, 256);
}

void firstResult(Trial& trial) {
  std::optional<MultiplyAdd> work;
  trial.timeOnce([&] { work.emplace(trial, 256).run(); });
  work->check();
}

void divergentLoop(Trial& trial) {
  const uint32_t count = trial.pick(1U << 19, 1U << 12);
  // No sequence that starts this low leaves 32 bits.
  const kit::Buffer starts = randomBuffer<uint32_t>(trial, count, 100'000, 1);
  const kit::Buffer lengths(trial.context(), starts.sizeBytes());
  timeDispatch(trial,
               {kCollatzComp, {storageBuffer(starts), storageBuffer(lengths)}, {count / 64, 1}});
  expectEach<uint32_t>(lengths, [&](size_t index) {
    uint32_t steps = 0;
    for (uint32_t value = starts.as<uint32_t>()[index]; value != 1; ++steps) {
      value = value % 2 == 0 ? value / 2 : 3 * value + 1;
    }
    return steps;
  });
}

void allPairs(Trial& trial) {
  constexpr float kSoftening = 100;
  const uint32_t count = trial.pick(4096U, 256U);
  const kit::Buffer bodies = randomBuffer<float>(trial, size_t{4} * count, 1000);
  const kit::Buffer pulls(trial.context(), bodies.sizeBytes());
  timeDispatch(trial, {kGravityComp,
                       {storageBuffer(bodies), storageBuffer(pulls)},
                       {count / 64, 1},
                       {count, std::bit_cast<uint32_t>(kSoftening)}});
  for (size_t index = 0; index < count; ++index) {
    glm::dvec3 sum(0);
    double magnitudes = 0;
    for (const glm::vec4& other : bodies.as<glm::vec4>()) {
      const glm::dvec3 towards(other - bodies.as<glm::vec4>()[index]);
      const double squared = glm::dot(towards, towards) + kSoftening;
      sum += towards * (other.w / (squared * std::sqrt(squared)));
      magnitudes += other.w / squared;
    }
    for (int axis = 0; axis < 3; ++axis) {
      expectNear(pulls.as<glm::vec4>()[index][axis], sum[axis], 1e-4 * magnitudes, index);
    }
  }
}

void matrixProduct(Trial& trial) {
  const uint32_t size = trial.pick(512U, 48U);
  const kit::Buffer a = randomBuffer<float>(trial, size_t{size} * size, 17, -8);
  const kit::Buffer b = randomBuffer<float>(trial, size_t{size} * size, 17, -8);
  const kit::Buffer c(trial.context(), a.sizeBytes());
  timeDispatch(trial, {kMatrixProductComp,
                       {storageBuffer(a), storageBuffer(b), storageBuffer(c)},
                       {size / 16, size / 16},
                       {size}});
  expectEach<float>(c, [&](size_t index) {
    float sum = 0;
    for (size_t k = 0; k < size; ++k) {
      sum += a.as<float>()[index / size * size + k] * b.as<float>()[k * size + index % size];
    }
    return sum;
  });
}

void reduction(Trial& trial) {
  constexpr size_t kGroupSize = 256;
  const uint32_t groups = trial.pick(4096U, 16U);
  const kit::Buffer values = randomBuffer<uint32_t>(trial, groups * kGroupSize, 1U << 20);
  const kit::Buffer sums(trial.context(), groups * sizeof(uint32_t));
  timeDispatch(trial, {kReductionComp, {storageBuffer(values), storageBuffer(sums)}, {groups, 1}});
  expectEach<uint32_t>(sums, [&](size_t group) {
    const auto part = values.as<uint32_t>().subspan(group * kGroupSize, kGroupSize);
    return std::accumulate(part.begin(), part.end(), 0U);
  });
}

void histogram(Trial& trial) {
  constexpr size_t kBins = 256;
  constexpr uint32_t kPerInvocation = 16;
  const uint32_t groups = trial.pick(1024U, 8U);
  const kit::Buffer values = randomBuffer<uint32_t>(trial, groups * kBins * kPerInvocation, 1000);
  const kit::Buffer bins(trial.context(), kBins * sizeof(uint32_t));
  timeDispatch(trial, {kHistogramComp,
                       {storageBuffer(values), storageBuffer(bins)},
                       {groups, 1},
                       {kPerInvocation},
                       &bins});
  std::array<uint32_t, kBins> counts{};
  for (const uint32_t value : values.as<uint32_t>()) {
    ++counts[value % kBins];
  }
  expectEach<uint32_t>(bins, [&](size_t bin) { return counts[bin]; });
}

void imageFilter(Trial& trial) {
  const uint32_t size = trial.pick(1024U, 64U);
  const kit::ImageDescription description{
      .width = size, .height = size, .usage = VK_IMAGE_USAGE_STORAGE_BIT};
  const kit::Image source(trial.context(), description);
  const kit::Image target(trial.context(), description);
  const kit::Buffer texels = randomBuffer<uint8_t>(trial, size_t{4} * size * size, 256);
  source.copyFrom(texels);
  timeDispatch(trial, {kBlurComp,
                       {kit::storageImage(source.view()), kit::storageImage(target.view())},
                       {size / 8, size / 8}});
  const std::vector<uint8_t> blurred = target.read<uint8_t>();
  const auto inside = [&](size_t at, int step) {
    return static_cast<size_t>(std::clamp<int>(static_cast<int>(at) + step, 0, size - 1));
  };
  for (size_t index = 0; index < blurred.size(); ++index) {
    int sum = 0;
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const size_t texel = inside(index / 4 / size, y) * size + inside(index / 4 % size, x);
        sum += (2 - std::abs(x)) * (2 - std::abs(y)) * texels.as<uint8_t>()[texel * 4 + index % 4];
      }
    }
    expectNear(blurred[index], sum / 16.0, 1, index);
  }
}

}  // namespace

std::vector<Workload> computeWorkloads() {
  return {
      {Kind::Compute, "multiply-add", "multiply-add over 8M floats", multiplyAdd},
      {.kind = Kind::Compute,
       .name = "divergent-loop",
       .description = "Collatz sequences of 512K numbers",
       .run = divergentLoop,
       .arithmeticBound = true},
      {.kind = Kind::Compute,
       .name = "all-pairs",
       .description = "gravity between 4,096 bodies: uniform loads in a loop",
       .run = allPairs,
       .arithmeticBound = true},
      {.kind = Kind::Compute,
       .name = "matrix-product",
       .description = "512x512 matrices, in tiles through shared memory",
       .run = matrixProduct,
       .arithmeticBound = true},
      {Kind::Compute, "reduction", "tree sums of 1M words, with barriers", reduction},
      {Kind::Compute, "histogram", "4M values into 256 bins, by shared atomics", histogram},
      {Kind::Compute, "image-filter", "3x3 blur of a 1024x1024 storage image", imageFilter},
      {.kind = Kind::Latency,
       .name = "first-result",
       .description = "from vkCreateInstance to the result of a first dispatch",
       .run = firstResult,
       .processes = 5},
      {Kind::Latency, "submit-wait", "submit one workgroup and wait for it", submitAndWait},
  };
}

}  // namespace tuff::bench
