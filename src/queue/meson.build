sources = files(
  'dispatch.cpp',
  'executor.cpp',
  'query.cpp',
  'render_commands.cpp',
  'timeline.cpp',
)
