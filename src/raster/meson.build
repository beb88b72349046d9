sources = files(
  'tessellation/subdivision.cpp',
  'tessellation/tessellator.cpp',
)
