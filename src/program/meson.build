sources = files(
  'compute_program.cpp',
  'program_context.cpp',
  'shader_resources.cpp',
  'texel/srgb.cpp',
  'texel/texel.cpp',
)
