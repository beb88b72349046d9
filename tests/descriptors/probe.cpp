#include "descriptors/probe.hpp"

#include <fmt/core.h>

#include <map>
#include <string>

#include "support/jobs.hpp"

namespace tuff::test {
namespace {

constexpr uint32_t kInvocations = 32;
constexpr uint32_t kMaxRecordings = 16;

// In a declaration, {0} is the variable. In a read, {0} is one element and {1} is a sampled image.
struct Syntax {
  const char* declaration;
  const char* read;
};

Syntax syntaxOf(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
      return {") uniform sampler {0}[]",
              "textureLod(nonuniformEXT(usampler2D({1}, {0})), vec2(9), 0).x"};
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
      return {") uniform usampler2D {0}[]",
              "same(textureLod({0}, vec2(0.5), 0).x, textureLod({0}, vec2(9), 0).x)"};
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
      return {") uniform utexture2D {0}[]", "texelFetch({0}, ivec2(0), 0).x"};
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
      return {", r32ui) uniform uimage2D {0}[]", "imageLoad({0}, ivec2(0)).x"};
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
      return {") uniform utextureBuffer {0}[]", "texelFetch({0}, 0).x"};
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
      return {", r32ui) uniform uimageBuffer {0}[]", "imageLoad({0}, 0).x"};
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
      return {") uniform B{0} {{ uint value; }} {0}[]", "{0}.value"};
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
      return {", scalar) uniform B{0} {{ uint {0}[{1}]; }}", "{0}"};
    default:
      return {") buffer B{0} {{ uint value; }} {0}[]", "{0}.value"};
  }
}

// The reads of one binding as one type.
struct Variable {
  std::string declaration;
  Syntax syntax;
  Values elements;
  Values slots;
};

std::string tableOf(const Values& values) {
  std::string text;
  for (const uint32_t value : values) {
    text += fmt::format("{}{}", text.empty() ? "uint[](" : ", ", value);
  }
  return text + ")";
}

std::string statementsFor(const std::string& name, const Variable& variable, Indexing indexing,
                          const std::string& image) {
  const auto assign = [&](const std::string& slot, const std::string& index) {
    const std::string read = fmt::format(fmt::runtime(variable.syntax.read), name + index, image);
    return fmt::format("results.words[{}] = {};\n", slot, read);
  };
  if (indexing == Indexing::NonUniform) {
    return fmt::format("if (id < {}) ", variable.slots.size()) +
           assign(tableOf(variable.slots) + "[id]",
                  fmt::format("[nonuniformEXT({}[id])]", tableOf(variable.elements)));
  }
  std::string text = "if (id == 0) {\n";
  for (size_t index = 0; index < variable.slots.size(); ++index) {
    text += assign(std::to_string(variable.slots[index]),
                   fmt::format("[{}{}]", variable.elements[index],
                               indexing == Indexing::Uniform ? " + zero" : ""));
  }
  return text + "}\n";
}

std::string sourceFor(const std::vector<const kit::SetLayout*>& sets,
                      const std::vector<Read>& reads, ProbeOptions options) {
  std::map<std::string, Variable> variables;
  std::string image;
  for (uint32_t slot = 0; slot < reads.size(); ++slot) {
    const Read& read = reads[slot];
    const kit::SetLayout& set = *sets.at(read.set);
    const VkDescriptorType type = read.as ? *read.as : set.binding(read.binding).type;
    const std::string name =
        fmt::format("s{}b{}t{}", read.set, read.binding, static_cast<int>(type));
    const uint32_t words =
        type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? set.binding(read.binding).count / 4 : 0;
    Variable& variable = variables[name];
    variable.syntax = syntaxOf(type);
    variable.declaration = fmt::format("layout(set = {}, binding = {}", read.set, read.binding) +
                           fmt::format(fmt::runtime(variable.syntax.declaration), name, words);
    variable.elements.push_back(read.element);
    variable.slots.push_back(slot);
    if (type == VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE && image.empty()) {
      image = fmt::format("{}[{}]", name, read.element);
    }
  }

  const bool computes = options.stage == VK_SHADER_STAGE_COMPUTE_BIT;
  std::string declarations =
      computes ? fmt::format("layout(local_size_x = {}) in;\n", kInvocations) : "";
  std::string body =
      computes ? "uint id = gl_LocalInvocationIndex;\n" : "uint id = uint(gl_FragCoord.x);\n";
  for (const auto& [name, variable] : variables) {
    declarations += variable.declaration + ";\n";
    body += statementsFor(name, variable, options.indexing, image);
  }
  return R"(
    #extension GL_EXT_buffer_reference : require
    #extension GL_EXT_nonuniform_qualifier : require
    #extension GL_EXT_samplerless_texture_functions : require
    #extension GL_EXT_scalar_block_layout : require
    layout(buffer_reference, buffer_reference_align = 4) buffer Results { uint words[]; };
    layout(push_constant) uniform Constants { Results results; uint zero; };
    uint same(uint a, uint b) { return a == b ? a : ~0u; }
  )" + declarations +
         "void main() {\n" + body + "}\n";
}

}  // namespace

Probe::Probe(const kit::Context& context, const std::vector<const kit::SetLayout*>& sets,
             const std::vector<Read>& reads, ProbeOptions options)
    : context_(&context),
      readCount_(reads.size()),
      output_(context, kMaxRecordings * reads.size() * sizeof(uint32_t)) {
  // So that a read of zero differs from no read.
  std::memset(output_.as().data(), 0xee, output_.sizeBytes());
  const Spirv spirv = compileGlsl(options.stage, sourceFor(sets, reads, options));
  if (options.stage == VK_SHADER_STAGE_COMPUTE_BIT) {
    pipeline_ = kit::Pipeline(context, kit::ComputeDescription{.shader = {spirv}, .sets = sets});
    return;
  }
  target_ = kit::Image(context, {.width = kInvocations});
  const Spirv vertex = compileGlsl(VK_SHADER_STAGE_VERTEX_BIT, kFullScreenVertexShader);
  pipeline_ = kit::Pipeline(
      context, kit::GraphicsDescription{.vertex = {vertex},
                                        .fragment = {spirv},
                                        .sets = sets,
                                        .colorFormats = {target_.description().format}});
}

void Probe::record(VkCommandBuffer commands) {
  pipeline_.bind(commands);
  pipeline_.push(commands,
                 std::array<uint64_t, 2>{output_.address() + usedWords_ * sizeof(uint32_t), 0});
  usedWords_ += readCount_;
  if (pipeline_.bindPoint() == VK_PIPELINE_BIND_POINT_COMPUTE) {
    vkCmdDispatch(commands, 1, 1, 1);
    return;
  }
  kit::beginRendering(commands, {{.image = &target_}});
  vkCmdDraw(commands, 3, 1, 0, 0);
  vkCmdEndRendering(commands);
}

Values Probe::results() const {
  const std::span words = output_.as<uint32_t>().first(usedWords_);
  return {words.begin(), words.end()};
}

std::vector<Read> elementsOf(uint32_t set, uint32_t binding, uint32_t count) {
  std::vector<Read> reads;
  reads.reserve(count);
  for (uint32_t element = 0; element < count; ++element) {
    reads.push_back({set, binding, element});
  }
  return reads;
}

}  // namespace tuff::test
