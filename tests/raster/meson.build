test_areas += {
  'raster': {
    'sources': files(
      'coverage_test.cpp',
      'fragment_test.cpp',
      'geometry_test.cpp',
    ),
  },
}
