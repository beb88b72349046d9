// A generated shader that reads descriptors and reports the number that each one's resource holds.
#pragma once

#include <optional>
#include <vector>

#include "kit/kit.hpp"

namespace tuff::test {

using Values = std::vector<uint32_t>;

struct Read {
  uint32_t set = 0;
  uint32_t binding = 0;
  uint32_t element = 0;  // In an inline uniform block, a word
  // For a mutable binding, or for one half of a combined descriptor.
  std::optional<VkDescriptorType> as;
};

enum class Indexing { Constant, Uniform, NonUniform };

struct ProbeOptions {
  VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;  // Or the fragment stage
  Indexing indexing = Indexing::Constant;
};

// A sampler's number is its border colour, seen beside the first sampled image among the reads.
// Results leave through a device address, so the probe needs no descriptor of its own.
class Probe {
public:
  Probe(const kit::Context& context, const std::vector<const kit::SetLayout*>& sets,
        const std::vector<Read>& reads, ProbeOptions options = {});

  const kit::Pipeline& pipeline() const { return pipeline_; }

  // Binds the pipeline, and dispatches or draws with the descriptors that are bound.
  void record(VkCommandBuffer commands);
  // One value for each read, for each time that the probe was recorded.
  Values results() const;

  // Submits what `bind(VkCommandBuffer)` records, and then the probe.
  template <typename Bind>
  Values run(const Bind& bind) {
    usedWords_ = 0;
    kit::submit(*context_, [&](VkCommandBuffer commands) {
      bind(commands);
      record(commands);
    });
    return results();
  }

  Values run(const kit::Descriptors& descriptors) {
    return run([&](VkCommandBuffer commands) { descriptors.bind(commands, pipeline_); });
  }

private:
  const kit::Context* context_;
  size_t readCount_;
  size_t usedWords_ = 0;
  kit::Buffer output_;
  kit::Image target_;
  kit::Pipeline pipeline_;
};

// Elements 0 to `count - 1` of one binding.
std::vector<Read> elementsOf(uint32_t set, uint32_t binding, uint32_t count);

}  // namespace tuff::test
