#version 460
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
#include "view.glsl"

layout(location = 0) in vec3 direction;
layout(location = 0) out vec3 outward;
layout(location = 1) flat out uint index;

void main() {
  outward = direction;
  index = gl_InstanceIndex;
  vec3 point = stones[index].center + stones[index].radius * direction;
  gl_Position = viewProjection * vec4(point * vec3(1.0, mirror, 1.0), 1.0);
}
