sources = files(
  'blit.cpp',
  'copy.cpp',
  'fill.cpp',
  'region.cpp',
  'resolve.cpp',
  'texel_run.cpp',
)
