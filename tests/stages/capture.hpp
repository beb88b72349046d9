// Draws whose shaders report to the test through storage buffers.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "support/fixture.hpp"

namespace tuff::test {

// `report` appends an entry, in no particular order. The test gives `given`.
inline const std::string kReporting = R"(
  layout(binding = 0) buffer Report { uint entryCount; uint entries[][8]; };
  layout(binding = 1) readonly buffer Given { float given[]; };
  void report(uvec4 a, uvec4 b) {
    entries[atomicAdd(entryCount, 1)] = uint[](a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w);
  })";

constexpr const char* kIndexVertexShader = R"(
  layout(location = 0) out uint index;
  void main() { index = gl_VertexIndex + 100000 * gl_InstanceIndex; })";

using Entry = std::array<uint32_t, 8>;

class CaptureTest : public TuffTest {
protected:
  static DrawJob patches(uint32_t count, uint32_t controlPoints = 1) {
    DrawJob job{.vertex = kIndexVertexShader, .vertexCount = count * controlPoints};
    job.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    job.state.patchControlPoints = controlPoints;
    return job;
  }

  // Gives the entries sorted.
  std::vector<Entry> capture(DrawJob job, const std::vector<float>& given = {0}) {
    const kit::Buffer report(context(), sizeof(Entry) << 17);
    const kit::Buffer input = kit::Buffer::from(context(), given);
    job.resources = {kit::storageBuffer(report), kit::storageBuffer(input)};
    job.state.raster.rasterizerDiscardEnable = VK_TRUE;
    draw(context(), job);
    const std::span<const uint32_t> words = report.as<const uint32_t>();
    std::vector<Entry> entries = Bytes(std::as_bytes(words.subspan(1, words[0] * 8))).as<Entry>();
    std::sort(entries.begin(), entries.end());
    return entries;
  }
};

}  // namespace tuff::test
