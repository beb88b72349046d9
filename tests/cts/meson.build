test(
  'cts',
  # Debian's pytest-3 runs on the system's Python, whichever one is first on PATH.
  find_program('pytest-3', 'pytest'),
  args: ['-q', '-p', 'no:cacheprovider', meson.current_source_dir()],
  env: {
    'CTS_PROGRAM': meson.project_build_root() / 'tools/cts/tuff-cts',
    'PYTHONDONTWRITEBYTECODE': '1',
  },
  timeout: 300,
)
