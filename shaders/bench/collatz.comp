#version 460
// The length of each element's Collatz sequence: neighbours loop for very different times.
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Starts { uint starts[]; };
layout(binding = 1) writeonly buffer Lengths { uint lengths[]; };

void main() {
  uint value = starts[gl_GlobalInvocationID.x];
  uint steps = 0;
  while (value != 1) {
    if ((value & 1) == 0) {
      value >>= 1;
    } else {
      value = 3 * value + 1;
    }
    ++steps;
  }
  lengths[gl_GlobalInvocationID.x] = steps;
}
