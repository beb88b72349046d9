sources = files(
  'descriptor/binding_state.cpp',
)
