#include "support/jobs.hpp"

namespace tuff::test {
namespace {

std::vector<kit::Buffer> upload(const kit::Context& context, const std::vector<Bytes>& contents) {
  std::vector<kit::Buffer> buffers;
  buffers.reserve(contents.size());
  for (const Bytes& bytes : contents) {
    buffers.push_back(kit::Buffer::from(context, bytes.span()));
  }
  return buffers;
}

kit::Pipeline createPipeline(const kit::Context& context, const DrawJob& job,
                             const kit::SetLayout* layout) {
  const Spirv vertex = job.vertex.compile(VK_SHADER_STAGE_VERTEX_BIT);
  const Spirv control = job.tessellationControl.compile(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
  const Spirv evaluation =
      job.tessellationEvaluation.compile(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
  const Spirv geometry = job.geometry.compile(VK_SHADER_STAGE_GEOMETRY_BIT);
  const Spirv fragment = job.fragment.compile(VK_SHADER_STAGE_FRAGMENT_BIT);
  return {context, kit::GraphicsDescription{.vertex = {vertex},
                                            .tessellationControl = {control},
                                            .tessellationEvaluation = {evaluation},
                                            .geometry = {geometry},
                                            .fragment = {fragment},
                                            .sets = {layout},
                                            .colorFormats = {job.format},
                                            .depthStencilFormat = job.depthStencilFormat,
                                            .state = job.state}};
}

// The images that a draw job renders to.
class Targets {
public:
  Targets(const kit::Context& context, const DrawJob& job) : job_(job) {
    const auto make = [&](VkFormat format, VkSampleCountFlagBits samples) {
      return kit::Image(
          context,
          {.format = format, .width = job.width, .height = job.height, .samples = samples});
    };
    const VkSampleCountFlagBits samples = job.state.multisample.rasterizationSamples;
    color_ = make(job.format, VK_SAMPLE_COUNT_1_BIT);
    if (isMultisampled()) {
      samples_ = make(job.format, samples);
    }
    if (hasDepthStencil()) {
      depthStencil_ = make(job.depthStencilFormat, samples);
    }
  }

  void begin(VkCommandBuffer commands) const {
    const VkClearValue clear{.color = job_.clearColor};
    const kit::Attachment color = isMultisampled() ? kit::Attachment{&samples_, clear, &color_}
                                                   : kit::Attachment{&color_, clear};
    kit::beginRendering(commands, {color},
                        {hasDepthStencil() ? &depthStencil_ : nullptr,
                         VkClearValue{.depthStencil = job_.clearDepthStencil}});
  }

  Picture read() const {
    return {job_.width, job_.height, color_.read<std::byte>(),
            readAspect(VK_IMAGE_ASPECT_DEPTH_BIT), readAspect(VK_IMAGE_ASPECT_STENCIL_BIT)};
  }

private:
  bool isMultisampled() const {
    return job_.state.multisample.rasterizationSamples != VK_SAMPLE_COUNT_1_BIT;
  }
  bool hasDepthStencil() const { return job_.depthStencilFormat != VK_FORMAT_UNDEFINED; }

  Bytes readAspect(VkImageAspectFlags aspect) const {
    if (isMultisampled() || (kit::aspectsOf(job_.depthStencilFormat) & aspect) == 0) {
      return {};
    }
    return depthStencil_.read<std::byte>({.aspect = aspect});
  }

  const DrawJob& job_;
  kit::Image color_;
  kit::Image samples_;
  kit::Image depthStencil_;
};

}  // namespace

const char* const kFullScreenVertexShader = R"(
  layout(location = 0) out vec2 uv;
  void main() {
    uv = vec2((gl_VertexIndex << 1) & 2, gl_VertexIndex & 2);
    gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
  })";

std::vector<Bytes> runCompute(const kit::Context& context, const ComputeJob& job) {
  const std::vector<kit::Buffer> buffers = upload(context, job.buffers);
  std::vector<kit::ResourceArray> bindings;
  bindings.reserve(buffers.size() + job.resources.size());
  for (const kit::Buffer& buffer : buffers) {
    bindings.emplace_back(kit::storageBuffer(buffer));
  }
  bindings.insert(bindings.end(), job.resources.begin(), job.resources.end());
  const kit::ResourceSet set(context, bindings);
  const Spirv spirv = job.shader.compile(VK_SHADER_STAGE_COMPUTE_BIT);
  const kit::Pipeline pipeline(context,
                               kit::ComputeDescription{{spirv, job.constants}, {set.layout()}});
  kit::submit(context, [&](VkCommandBuffer commands) {
    set.bindWith(commands, pipeline);
    pipeline.pushBytes(commands, job.pushConstants.span());
    vkCmdDispatch(commands, job.groups[0], job.groups[1], job.groups[2]);
  });
  std::vector<Bytes> results;
  results.reserve(buffers.size());
  for (const kit::Buffer& buffer : buffers) {
    results.emplace_back(buffer.as<const std::byte>());
  }
  return results;
}

Picture draw(const kit::Context& context, const DrawJob& job) {
  const Targets targets(context, job);
  const kit::ResourceSet set(context, job.resources);
  const kit::Pipeline pipeline = createPipeline(context, job, set.layout());
  const std::vector<kit::Buffer> vertexBuffers = upload(context, job.vertexBuffers);
  const kit::Buffer indices =
      job.indices.empty() ? kit::Buffer() : kit::Buffer::from(context, job.indices);
  kit::submit(context, [&](VkCommandBuffer commands) {
    targets.begin(commands);
    set.bindWith(commands, pipeline);
    pipeline.pushBytes(commands, job.pushConstants.span());
    for (uint32_t binding = 0; binding < vertexBuffers.size(); ++binding) {
      kit::bindVertices(commands, vertexBuffers[binding], binding);
    }
    if (job.indices.empty()) {
      vkCmdDraw(commands, job.vertexCount, job.instanceCount, 0, 0);
    } else {
      vkCmdBindIndexBuffer(commands, indices.handle(), 0, VK_INDEX_TYPE_UINT32);
      vkCmdDrawIndexed(commands, kit::countOf(job.indices), job.instanceCount, 0, 0, 0);
    }
    vkCmdEndRendering(commands);
  });
  return targets.read();
}

}  // namespace tuff::test
