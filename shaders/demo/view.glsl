// The camera, and the textures that it sees.

layout(binding = 1) uniform sampler trilinear;
layout(binding = 2) uniform texture2D lightMap;
layout(push_constant) uniform Push {
  mat4 viewProjection;
  vec3 eye;
  float focusDistance;
  // -1 while drawing the stones' reflections in the ground, otherwise 1.
  float mirror;
};

float fresnel(float cosine) {
  return 0.04 + 0.96 * pow(1.0 - clamp(cosine, 0.0, 1.0), 5.0);
}

// From 0, which is sharp, to 1. Kept in the frame's alpha for the lens pass.
float blurAt(vec3 point) {
  return clamp(abs(1.0 - focusDistance / distance(eye, point)) * 2.8 - 0.3, 0.0, 1.0);
}
