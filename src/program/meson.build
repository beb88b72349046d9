sources = files(
  'shader_resources.cpp',
)
