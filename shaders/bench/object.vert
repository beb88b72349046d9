#version 460
// One object of many, each described by a uniform buffer of its own.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec4 shade;
layout(binding = 0) uniform Object {
  vec4 placement;
  vec4 tint;
};
layout(push_constant) uniform Push { mat4 viewProjection; };

void main() {
  shade = vec4(tint.rgb * (0.6 + 0.4 * normal.y), 1.0);
  gl_Position = viewProjection * vec4(position * placement.w + placement.xyz, 1.0);
}
