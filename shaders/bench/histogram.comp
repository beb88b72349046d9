#version 460
// Counts values into 256 bins: first in shared memory, then into the buffer.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) buffer Bins { uint bins[]; };
layout(push_constant) uniform Push { uint perInvocation; };

shared uint counts[gl_WorkGroupSize.x];

void main() {
  uint local = gl_LocalInvocationID.x;
  counts[local] = 0;
  barrier();
  uint first = gl_WorkGroupID.x * gl_WorkGroupSize.x * perInvocation + local;
  for (uint i = 0; i < perInvocation; ++i) {
    atomicAdd(counts[values[first + i * gl_WorkGroupSize.x] & 255], 1);
  }
  barrier();
  atomicAdd(bins[local], counts[local]);
}
