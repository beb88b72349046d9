sources = files(
  'descriptor_layout.cpp',
  'format.cpp',
  'image_layout.cpp',
  'page_mapping.cpp',
)
