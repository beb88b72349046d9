glslang = [
  dependency('spirv'),
  dependency('glslang'),
  cpp.find_library('glslang-default-resource-limits'),
  dependency('SPIRV-Tools'),
]

test_support = declare_dependency(
  link_with: static_library(
    'tuff-test-support',
    'fixture.cpp',
    'jobs.cpp',
    'shader.cpp',
    include_directories: tests_root,
    dependencies: [glslang, gtest, kit],
    override_options: test_build_options,
  ),
  include_directories: tests_root,
  dependencies: [gtest, kit, threads],
)
