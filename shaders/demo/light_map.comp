#version 460
// Bakes the sun (red) and the sky (green) that reach the ground, and its own veining (blue).
#extension GL_GOOGLE_include_directive : require
#include "noise.glsl"
#include "scene.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 1, rgba8) writeonly uniform image2D target;

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  vec2 place = ((vec2(texel) + 0.5) / vec2(imageSize(target)) * 2.0 - 1.0) * kGroundReach;
  vec2 light = vec2(1.0);
  for (int i = 0; i < stones.length(); ++i) {
    light *= lightPast(stones[i].center, stones[i].radius, vec3(place.x, 0.0, place.y),
                       vec3(0.0, 1.0, 0.0));
  }
  imageStore(target, texel, vec4(light, fractalNoise(place + 3.0 * fractalNoise(place * 0.6)), 1.0));
}
