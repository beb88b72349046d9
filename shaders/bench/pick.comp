#version 460
// Copies one word from a chosen element of an array of buffers.
layout(constant_id = 0) const uint kSourceCount = 1;
layout(set = 0, binding = 0) writeonly buffer Results { uint results[]; };
layout(set = 1, binding = 0) readonly buffer Source { uint value; } sources[kSourceCount];
layout(push_constant) uniform Push {
  uint source;
  uint result;
};

void main() {
  results[result] = sources[source].value;
}
