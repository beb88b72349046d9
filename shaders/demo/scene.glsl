// The stones, the light, and how the one falls on the other.

const int kNeighborCount = 12;
// The ground's light map reaches this far from the origin.
const float kGroundReach = 11.0;

const vec3 kToSun = normalize(vec3(-0.75, 0.62, 0.12));
const vec3 kSunColor = vec3(1.0, 0.86, 0.68) * 2.6;
const vec3 kSkyColor = vec3(0.30, 0.38, 0.52);

struct Stone {
  vec3 center;
  float radius;
  vec3 hue;
  int seed;
  // The stones that look largest from this one. Only they shade it and show in it.
  uint neighbors[kNeighborCount];
};

layout(binding = 0) readonly buffer Stones { Stone stones[]; };

// How much of the sun (x) and of the sky (y) a sphere leaves to a point.
vec2 lightPast(vec3 center, float radius, vec3 point, vec3 normal) {
  vec3 offset = center - point;
  float squared = dot(offset, offset);
  float along = dot(offset, kToSun);
  float miss = sqrt(max(squared - along * along, 0.0)) - radius;
  float sun = along > 0.0 ? smoothstep(-1.0, 1.0, miss / (0.13 * along)) : 1.0;
  float hidden = max(dot(normal, offset), 0.0) * inversesqrt(squared) * radius * radius / squared;
  return vec2(sun, 1.0 - min(hidden, 1.0));
}

// The sun falls in a pool around the middle of the scene.
float poolOfLight(vec3 point) {
  vec2 offset = point.xz - vec2(-0.8, 0.8);
  return exp(-dot(offset, offset) / 36.0);
}
