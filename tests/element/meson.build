harness = static_library(
  'harness',
  'harness.c',
  'mode.c',
  'pipeline.c',
  timeline_source,
  c_args: plugin_path_arg,
  dependencies: check_deps,
)
tsan_sources = get_option('b_sanitize') == 'thread' ? ['tsan_glib.c'] : []
element_test_deps = [check_deps, dependency('threads')]

# Presets are saved here, and none of the user's own are read.
element_test_env = gst_test_env + {
  'XDG_DATA_HOME': meson.current_build_dir() / 'data',
  'GST_PRESET_PATH': '',
}

with_slow_case = ['call', 'day', 'random', 'time']
others = ['channels', 'events', 'faults', 'level', 'memory', 'order', 'pipelines', 'presets']

foreach name : with_slow_case + others + ['properties']
  program = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    tsan_sources,
    c_args: ['-D_GNU_SOURCE', plugin_path_arg],
    include_directories: '../../gst',
    link_with: harness,
    dependencies: element_test_deps,
    export_dynamic: true,
  )
  foreach case : name in with_slow_case ? ['quick', 'slow'] : ['quick']
    test(
      case == 'slow' ? name + '_slow' : name,
      program,
      depends: plugin,
      env: element_test_env + {'CK_RUN_CASE': case},
      suite: [case == 'slow' ? 'ci' : 'element'] + (name == 'day' ? ['long'] : []),
      is_parallel: name != 'call',
      timeout: 900,
    )
  endforeach
endforeach

test(
  'static',
  executable(
    'test_static',
    'test_static.c',
    c_args: package_origin_arg,
    dependencies: [static_plugin_dep, gst_check_dep],
  ),
  # No other plugin, as an installed copy of this one would be found.
  env: element_test_env + {
    'GST_PLUGIN_SYSTEM_PATH': '',
    'GST_REGISTRY': meson.current_build_dir() / 'empty-registry.bin',
  },
  suite: 'element',
)
