sources = files(
  'arena.cpp',
  'failure.cpp',
  'host.cpp',
  'log.cpp',
  'settings.cpp',
  'worker_pool.cpp',
)
extra_dependencies = [dependency('tbb')]
