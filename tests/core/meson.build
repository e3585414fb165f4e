rig = static_library(
  'rig',
  'equations.c',
  'rig.c',
  'scenes.c',
  dependencies: [support_dep, core_internal_dep],
)
references = meson.current_source_dir() / 'references'

in_modes = ['bad_audio', 'noises', 'speech', 'tones', 'treble', 'voices']
foreach name : ['analysis', 'api', 'gain', 'hour', 'kernels', 'network', 'pitch', 'rates'] + in_modes
  program = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    c_args: '-DNETWORK_REFERENCES="@0@"'.format(references),
    link_with: rig,
    dependencies: [support_dep, core_internal_dep, dependency('threads')],
  )
  test(
    name,
    program,
    protocol: 'tap',
    suite: name == 'hour' ? ['core', 'long'] : ['core'],
    timeout: 600,
  )
  if name in in_modes
    test(name + '_slow', program, args: 'slow', protocol: 'tap', suite: 'ci', timeout: 1200)
  endif
endforeach

# tests/fuzz sets up a build that instruments the core for it.
executable(
  'fuzz',
  'fuzz.c',
  dependencies: core_static_dep,
  link_args: '-fsanitize=fuzzer',
  build_by_default: false,
)
