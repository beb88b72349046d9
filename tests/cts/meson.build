test(
  'cts',
  pytest,
  args: [pytest_args, meson.current_source_dir()],
  env: {
    'CTS_PROGRAM': meson.project_build_root() / 'tools/cts/tuff-cts',
    'PYTHONDONTWRITEBYTECODE': '1',
  },
  timeout: 300,
)
