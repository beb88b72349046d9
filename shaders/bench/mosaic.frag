#version 460
// Each cell of the screen has its own texture. Cells are whole quads, so the LOD is well defined.
#extension GL_EXT_nonuniform_qualifier : require
layout(constant_id = 0) const uint kTextureCount = 1;
layout(constant_id = 1) const uint kCellPixels = 2;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform sampler2D images[];

void main() {
  uvec2 cell = uvec2(gl_FragCoord.xy) / kCellPixels;
  uint index = (cell.x * 7 + cell.y * 13) % kTextureCount;
  color = vec4(texture(images[nonuniformEXT(index)], uv).rgb, 1.0);
}
