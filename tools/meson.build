tools_root = include_directories('.')

subdir('kit')
subdir('cts')
