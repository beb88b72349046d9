sources = files(
  'descriptor_layout.cpp',
  'format.cpp',
  'host_texel.cpp',
  'image_descriptor.cpp',
  'image_layout.cpp',
  'page_mapping.cpp',
)
