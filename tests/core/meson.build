rig = static_library(
  'rig',
  'equations.c',
  'rig.c',
  dependencies: [support_dep, core_internal_dep],
)
references = meson.current_source_dir() / 'references'

foreach name : ['analysis', 'api', 'bad_audio', 'gain', 'hour', 'kernels', 'network', 'pitch', 'rates', 'speech']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      c_args: '-DNETWORK_REFERENCES="@0@"'.format(references),
      link_with: rig,
      dependencies: [support_dep, core_internal_dep, dependency('threads')],
    ),
    protocol: 'tap',
    suite: name == 'hour' ? ['core', 'long'] : ['core'],
    timeout: 600,
  )
endforeach

# tests/fuzz sets up a build that instruments the core for it.
executable(
  'fuzz',
  'fuzz.c',
  dependencies: core_static_dep,
  link_args: '-fsanitize=fuzzer',
  build_by_default: false,
)
