#version 460
// The pull of every body on every other. A body is a position and a mass.
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };
layout(binding = 1) writeonly buffer Accelerations { vec4 accelerations[]; };
layout(push_constant) uniform Push {
  uint count;
  float softening;
};

void main() {
  vec3 position = bodies[gl_GlobalInvocationID.x].xyz;
  vec3 sum = vec3(0.0);
  for (uint i = 0; i < count; ++i) {
    vec4 other = bodies[i];
    vec3 towards = other.xyz - position;
    float nearness = inversesqrt(dot(towards, towards) + softening);
    sum += towards * (other.w * nearness * nearness * nearness);
  }
  accelerations[gl_GlobalInvocationID.x] = vec4(sum, 0.0);
}
