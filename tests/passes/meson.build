test_areas += {
  'passes': {
    'sources': files(
      'draw_test.cpp',
      'render_pass_test.cpp',
      'transfer_test.cpp',
    ),
    'dependencies': [driver_base],
  },
}
