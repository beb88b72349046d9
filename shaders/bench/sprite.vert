#version 460
// One square per instance, as a strip of four vertices, placed in pixels.
layout(location = 0) in vec2 corner;
layout(location = 1) in vec4 spriteTint;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;
layout(push_constant) uniform Push {
  vec2 screenPixels;
  float spritePixels;
};

void main() {
  uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  tint = spriteTint;
  gl_Position = vec4((corner + uv * spritePixels) / screenPixels * 2.0 - 1.0, 0.0, 1.0);
}
