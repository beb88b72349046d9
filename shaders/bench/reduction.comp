#version 460
// The sum of each workgroup's elements, by halving in shared memory.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) writeonly buffer Sums { uint sums[]; };

shared uint partial[gl_WorkGroupSize.x];

void main() {
  uint local = gl_LocalInvocationID.x;
  partial[local] = values[gl_GlobalInvocationID.x];
  barrier();
  for (uint stride = gl_WorkGroupSize.x / 2; stride > 0; stride >>= 1) {
    if (local < stride) {
      partial[local] += partial[local + stride];
    }
    barrier();
  }
  if (local == 0) {
    sums[gl_WorkGroupID.x] = partial[0];
  }
}
