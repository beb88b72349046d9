#version 460
// A texture under point lights, with Blinn-Phong highlights. The eye is at the origin.
struct Light {
  vec4 position;
  vec4 color;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 smoothNormal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform sampler2D image;
layout(binding = 1) uniform Lights { Light lights[4]; };

void main() {
  vec3 albedo = texture(image, uv).rgb;
  vec3 normal = normalize(smoothNormal);
  vec3 toEye = normalize(-position);
  vec3 sum = 0.1 * albedo;
  for (int i = 0; i < lights.length(); ++i) {
    vec3 offset = lights[i].position.xyz - position;
    vec3 toLight = normalize(offset);
    float diffuse = max(dot(normal, toLight), 0.0);
    float highlight = pow(max(dot(normal, normalize(toLight + toEye)), 0.0), 24.0);
    sum += lights[i].color.rgb * (albedo + highlight) * diffuse / (1.0 + 0.01 * dot(offset, offset));
  }
  color = vec4(sum, 1.0);
}
