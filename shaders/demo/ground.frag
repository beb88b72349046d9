#version 460
// Dark, polished slate. It is added to the reflections, which are already in the frame.
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
#include "view.glsl"

layout(location = 0) in vec3 point;
layout(location = 0) out vec4 color;

void main() {
  vec3 baked = texture(sampler2D(lightMap, trilinear), point.xz / kGroundReach * 0.5 + 0.5).rgb;
  vec3 albedo = vec3(0.022, 0.028, 0.042) * (0.5 + baked.b);
  vec3 light = kSunColor * kToSun.y * baked.r + kSkyColor * 1.3 * baked.g;
  color = vec4(albedo * light * poolOfLight(point) + vec3(0.004, 0.006, 0.011), blurAt(point));
}
