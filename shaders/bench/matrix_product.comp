#version 460
// C = A * B for square, row-major matrices, a tile at a time through shared memory.
const uint kTile = 16;
layout(local_size_x = kTile, local_size_y = kTile) in;
layout(binding = 0) readonly buffer A { float a[]; };
layout(binding = 1) readonly buffer B { float b[]; };
layout(binding = 2) writeonly buffer C { float c[]; };
layout(push_constant) uniform Push { uint size; };

shared float tileA[kTile][kTile];
shared float tileB[kTile][kTile];

void main() {
  uvec2 cell = gl_GlobalInvocationID.xy;
  uvec2 local = gl_LocalInvocationID.xy;
  float sum = 0.0;
  for (uint start = 0; start < size; start += kTile) {
    tileA[local.y][local.x] = a[cell.y * size + start + local.x];
    tileB[local.y][local.x] = b[(start + local.y) * size + cell.x];
    barrier();
    for (uint k = 0; k < kTile; ++k) {
      sum += tileA[local.y][k] * tileB[k][local.x];
    }
    barrier();
  }
  c[cell.y * size + cell.x] = sum;
}
