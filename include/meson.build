public_headers = declare_dependency(include_directories: include_directories('.'))
install_headers('tuff/descriptors.h', subdir: 'tuff')
