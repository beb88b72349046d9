#version 460
// One large square, as a strip of four vertices. Its near side lies behind the camera.
#extension GL_GOOGLE_include_directive : require
#include "view.glsl"

layout(location = 0) out vec3 point;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
  point = vec3(corner.x, 0.0, corner.y) * 90.0;
  gl_Position = viewProjection * vec4(point, 1.0);
}
