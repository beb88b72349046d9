#version 460
// A polished stone. Its neighbours shade it and are mirrored in it, each with its own texture.
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
#include "view.glsl"

layout(binding = 3) uniform texture2D stoneTextures[];
layout(location = 0) in vec3 outward;
layout(location = 1) flat in uint index;
layout(location = 0) out vec4 color;

// A stereographic projection of the half that faces the camera; the far half mirrors it.
vec2 uvOf(vec3 normal) {
  const vec3 kFront = vec3(0.0, 0.4, 0.9165);
  vec2 across = vec2(normal.x, dot(normal, vec3(0.0, kFront.z, -kFront.y)));
  return 0.5 + 0.5 * across / (1.0 + abs(dot(normal, kFront)));
}

vec3 diffuseLight(vec3 normal, vec2 light) {
  // Light wraps a little way round, as it does in stone that is not quite opaque.
  float sun = max(dot(normal, kToSun) + 0.15, 0.0) / 1.15;
  return kSunColor * sun * light.x + kSkyColor * (0.75 + 0.55 * normal.y) * light.y;
}

// A lamp with soft edges, seen along `ray`.
float softBox(vec3 ray, vec3 toLamp, vec2 halfSize) {
  vec3 right = normalize(cross(toLamp, vec3(0.0, 1.0, 0.0)));
  vec2 place = vec2(dot(ray, right), dot(ray, cross(right, toLamp))) / max(dot(ray, toLamp), 1e-3);
  return 1.0 - smoothstep(-0.04, 0.06, length(max(abs(place) - halfSize, 0.0)) - 0.08);
}

vec3 surroundings(vec3 ray) {
  vec3 sky = kSkyColor * mix(0.05, 1.3, smoothstep(-0.1, 0.5, ray.y));
  return sky + kSunColor * 18.0 * softBox(ray, kToSun, vec2(0.2, 0.12)) +
         vec3(0.5, 0.7, 1.0) * 7.0 * softBox(ray, normalize(vec3(0.8, 0.5, -0.45)), vec2(0.4, 0.04));
}

void main() {
  vec3 normal = normalize(outward);
  vec3 point = stones[index].center + stones[index].radius * normal;
  vec3 view = normalize(point - eye * vec3(1.0, mirror, 1.0));
  vec3 ray = reflect(view, normal);
  vec3 albedo = texture(nonuniformEXT(sampler2D(stoneTextures[index], trilinear)), uvOf(normal)).rgb;

  vec2 light = vec2(1.0);
  float nearest = 1e3;
  uint seen = index;
  for (int i = 0; i < kNeighborCount; ++i) {
    uint other = stones[index].neighbors[i];
    vec3 center = stones[other].center;
    float radius = stones[other].radius;
    light *= lightPast(center, radius, point, normal);
    vec3 offset = center - point;
    float along = dot(offset, ray);
    float chord = radius * radius - dot(offset, offset) + along * along;
    if (along > 0.0 && chord > 0.0 && along - sqrt(chord) < nearest) {
      nearest = along - sqrt(chord);
      seen = other;
    }
  }

  vec3 mirrored = surroundings(ray);
  if (seen != index) {
    vec3 seenNormal = normalize(point + ray * nearest - stones[seen].center);
    vec3 seenAlbedo =
        textureLod(nonuniformEXT(sampler2D(stoneTextures[seen], trilinear)), uvOf(seenNormal), 2.0).rgb;
    mirrored = seenAlbedo * seenAlbedo * diffuseLight(seenNormal, vec2(0.7));
  }

  // Rims at full strength would look like soap bubbles.
  float gloss = min(fresnel(-dot(view, normal)), mirror > 0.0 ? 0.3 : 0.06);
  vec3 radiance = albedo * albedo * diffuseLight(normal, light) + mirrored * gloss;
  radiance *= mix(0.06, 1.0, poolOfLight(point));
  if (mirror < 0.0) {
    radiance *= (0.2 + fresnel(view.y)) * exp(-1.3 * point.y);
  }
  // Very bright samples would swamp the others in their pixel and leave jagged edges.
  color = vec4(min(radiance, 4.0), blurAt(point));
}
