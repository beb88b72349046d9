#version 460
// Instances of a mesh. A placement is an offset and a scale.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 placement;
layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec2 surfaceUv;
layout(push_constant) uniform Push { mat4 viewProjection; };

void main() {
  worldPosition = position * placement.w + placement.xyz;
  worldNormal = normal;
  surfaceUv = uv;
  gl_Position = viewProjection * vec4(worldPosition, 1.0);
}
