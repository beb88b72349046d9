#version 460
// A 3x3 binomial filter from one storage image to another.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) readonly uniform image2D source;
layout(binding = 1, rgba8) writeonly uniform image2D target;

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 last = imageSize(source) - 1;
  vec4 sum = vec4(0.0);
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      float weight = float((2 - abs(x)) * (2 - abs(y)));
      sum += weight * imageLoad(source, clamp(pixel + ivec2(x, y), ivec2(0), last));
    }
  }
  imageStore(target, pixel, sum / 16.0);
}
