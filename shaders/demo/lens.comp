#version 460
// Turns the frame's radiance into a photograph: depth of field, a vignette, a film curve, sRGB.
#extension GL_GOOGLE_include_directive : require
#include "noise.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D frame;
layout(binding = 1, rgba8) writeonly uniform image2D target;

const int kTaps = 24;
const float kGoldenAngle = 2.3999632;

// Averages a disc as wide as the blur in the pixel's alpha, leaving out sharper things nearby.
vec3 defocus(ivec2 pixel, ivec2 size) {
  float widestPixels = 0.007 * float(size.y);
  vec4 center = texelFetch(frame, pixel, 0);
  if (center.a * widestPixels < 0.4) {
    return center.rgb;
  }
  const mat2 kTurn = mat2(cos(kGoldenAngle), sin(kGoldenAngle), -sin(kGoldenAngle), cos(kGoldenAngle));
  vec2 direction = vec2(1.0, 0.0);
  vec4 sum = vec4(center.rgb, 1.0);
  for (int tap = 1; tap <= kTaps; ++tap) {
    direction = kTurn * direction;
    float reach = center.a * sqrt(float(tap) / float(kTaps));
    ivec2 offset = ivec2(round(direction * reach * widestPixels));
    vec4 other = texelFetch(frame, clamp(pixel + offset, ivec2(0), size - 1), 0);
    sum += vec4(other.rgb, 1.0) * smoothstep(0.6, 0.9, other.a / center.a);
  }
  return sum.rgb / sum.a;
}

vec3 encodeSrgb(vec3 linear) {
  return mix(12.92 * linear, 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, linear));
}

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 size = imageSize(target);
  if (any(greaterThanEqual(pixel, size))) {
    return;
  }
  vec2 fromCenter = vec2(pixel) / vec2(size) - 0.5;
  vec3 radiance = max(defocus(pixel, size), 0.0) * (1.0 - 0.9 * dot(fromCenter, fromCenter));
  vec3 exposed = 1.0 - exp(-1.5 * radiance);
  // Half a step of noise hides the bands in the dark gradients.
  imageStore(target, pixel, vec4(encodeSrgb(exposed) + (hash(pixel) - 0.5) / 255.0, 1.0));
}
