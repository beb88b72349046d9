#version 460
// Paints the texture of one polished stone. Texels hold the square root of the colour.
#extension GL_GOOGLE_include_directive : require
#include "noise.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) writeonly uniform image2D target;
layout(push_constant) uniform Push {
  vec3 hue;
  int seed;
};

const vec3 kCream = vec3(0.97, 0.94, 0.87);
const vec3 kGold = vec3(1.0, 0.8, 0.42);

vec3 agate(float flow, float grain) {
  float band = noise(vec2(flow * 38.0, seed));
  float fine = noise(vec2(flow * 150.0, seed));
  vec3 color = mix(hue * 0.4, hue, smoothstep(0.15, 0.5, band));
  return mix(color, kCream, smoothstep(0.55, 0.85, band)) * (0.72 + 0.28 * fine + 0.06 * grain);
}

vec3 marble(float flow, float grain) {
  vec3 color = mix(hue * 0.35, hue, smoothstep(0.25, 0.65, grain));
  color = mix(color, kCream, 0.6 * smoothstep(0.55, 0.85, grain));
  float vein = abs(fract(flow * 3.0 + grain * 0.7) - 0.5);
  return mix(kGold, color, smoothstep(0.01, 0.035, vein));
}

vec3 swirl(float flow, float grain) {
  float wave = 0.5 + 0.5 * sin(flow * 34.0 + grain * 5.0);
  vec3 color = mix(hue * 0.5, hue, smoothstep(0.0, 0.45, wave));
  return mix(color, mix(hue, kCream, 0.85), smoothstep(0.7, 1.0, wave));
}

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  vec2 point = (vec2(texel) + 0.5) / vec2(imageSize(target)) * 2.0 - 1.0;
  vec2 offset = vec2(hash(ivec2(seed, 1)), hash(ivec2(seed, 2)));
  vec2 place = point * 1.3 + offset * 100.0;
  vec2 warp = vec2(fractalNoise(place), fractalNoise(place + 31.7)) - 0.5;
  float grain = fractalNoise(place * 2.3 + warp * 5.0);
  // Rings around a point off the centre, bent by the warp.
  float flow = 0.5 * length(point + warp * 0.7 - (offset - 0.5) * 1.6);

  vec3 color;
  switch (seed % 3) {
    case 0:
      color = agate(flow, grain);
      break;
    case 1:
      color = marble(flow, grain);
      break;
    default:
      color = swirl(flow, grain);
  }
  imageStore(target, texel, vec4(color, 1.0));
}
