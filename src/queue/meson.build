sources = files(
  'render_commands.cpp',
)
