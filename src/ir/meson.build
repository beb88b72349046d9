sources = files(
  'control.cpp',
  'math.cpp',
)
