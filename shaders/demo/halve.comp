#version 460
// Makes one mip level from the level above it.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) writeonly uniform image2D target;
layout(binding = 1, rgba8) readonly uniform image2D source;

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, imageSize(target)))) {
    return;
  }
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 4; ++i) {
    sum += imageLoad(source, 2 * texel + ivec2(i & 1, i >> 1));
  }
  imageStore(target, texel, sum / 4.0);
}
