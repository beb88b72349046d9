sources = files(
  'shader_resources.cpp',
  'texel/srgb.cpp',
  'texel/texel.cpp',
)
