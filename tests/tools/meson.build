test_areas += {'tools': {'sources': files('kit_test.cpp')}}

test(
  'programs',
  pytest,
  args: [pytest_args, meson.current_source_dir()],
  env: {'TOOLS_FOLDER': meson.project_build_root() / 'tools', 'PYTHONDONTWRITEBYTECODE': '1'},
  depends: [get_variable('tuff_driver', []), tuff_bench, tuff_demo],
  timeout: 300,
)
