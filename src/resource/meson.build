sources = files(
  'descriptor_layout.cpp',
  'page_mapping.cpp',
)
