# The folder 1.0.0 has the header as it was released. Never edit it.
test(
  'released_header',
  executable(
    'test_released_header',
    'test_released_header.c',
    '../support/signals.c',
    '../support/tap.c',
    c_args: test_args,
    include_directories: ['1.0.0', '../support'],
    link_with: libpdenhance,
    dependencies: libm,
  ),
  protocol: 'tap',
  suite: 'compatibility',
)
