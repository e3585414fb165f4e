harness = static_library(
  'harness',
  'harness.c',
  'pipeline.c',
  timeline_source,
  c_args: plugin_path_arg,
  dependencies: check_deps,
)
tsan_sources = get_option('b_sanitize') == 'thread' ? ['tsan_glib.c'] : []

foreach name : ['call', 'day', 'events', 'pipelines', 'properties', 'random', 'time']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      tsan_sources,
      c_args: '-D_GNU_SOURCE',
      include_directories: '../../gst',
      link_with: harness,
      dependencies: check_deps,
      export_dynamic: true,
    ),
    depends: plugin,
    env: gst_test_env,
    suite: name == 'day' ? ['element', 'long'] : ['element'],
    is_parallel: name != 'call',
    timeout: 900,
  )
endforeach
