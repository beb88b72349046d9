sources = files(
  'control.cpp',
)
