// Value noise in two dimensions, from 0 to 1.

float hash(ivec2 cell) {
  uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca6bu;
  bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
  return float((bits ^ (bits >> 12)) & 0xffffu) / 65535.0;
}

float noise(vec2 point) {
  ivec2 cell = ivec2(floor(point));
  vec2 blend = smoothstep(0.0, 1.0, fract(point));
  return mix(mix(hash(cell), hash(cell + ivec2(1, 0)), blend.x),
             mix(hash(cell + ivec2(0, 1)), hash(cell + ivec2(1, 1)), blend.x), blend.y);
}

float fractalNoise(vec2 point) {
  float sum = 0.0;
  float weight = 0.516;
  for (int octave = 0; octave < 5; ++octave) {
    sum += weight * noise(point);
    point = mat2(1.6, 1.2, -1.2, 1.6) * point + 7.3;
    weight *= 0.5;
  }
  return sum;
}
