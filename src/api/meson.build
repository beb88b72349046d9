sources = files(
  'buffer_view.cpp',
  'descriptor/binding_commands.cpp',
  'descriptor/binding_state.cpp',
  'descriptor/descriptor_pool.cpp',
  'descriptor/free_ranges.cpp',
  'descriptor/pipeline_layout.cpp',
  'descriptor/update_template.cpp',
  'format_properties.cpp',
  'image.cpp',
  'image_view.cpp',
  'sampler.cpp',
)
