// What is bound when a shader runs. Generated code reads these structs.
#pragma once

#include <cstddef>
#include <cstdint>

namespace tuff::program {

// One stage's table. Recording fills it, in the command buffer's arena.
struct ShaderBindings {
  // One base for each set of the pipeline layout: `bufferAddress + setOffset`, or a place in a
  // pool or in the driver's memory. The shader cannot tell which.
  const uint64_t* setBases;
  const uint32_t* dynamicOffsets;
  const std::byte* pushConstants;
};

}  // namespace tuff::program
