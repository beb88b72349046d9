#version 460
// One multiply-add per element: bound by memory.
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer X { float x[]; };
layout(binding = 1) readonly buffer Y { float y[]; };
layout(binding = 2) writeonly buffer Result { float result[]; };
layout(push_constant) uniform Push {
  float scale;
  uint count;
};

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < count) {
    result[i] = scale * x[i] + y[i];
  }
}
