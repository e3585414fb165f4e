fs = import('fs')
speech_dir = get_option('speech_dir')
if not fs.is_file(speech_dir / 'hts1a.wav')
  missing = 'the tests need the speech of codec2-examples in ' + speech_dir
  assert(not with_tests.enabled(), missing)
  message(missing)
  subdir_done()
endif

# The slow tests run only with `--suite ci`.
add_test_setup('quick', exclude_suites: 'ci', is_default: not meson.is_subproject())

test_args = [
  '-D_XOPEN_SOURCE=700',
  '-DSPEECH_DIR="@0@"'.format(speech_dir),
  '-DINSTRUMENTED=@0@'.format(get_option('b_sanitize') == 'none' ? 0 : 1),
]
support_dep = declare_dependency(
  link_with: static_library(
    'support',
    'support/enhance.c',
    'support/modes.c',
    'support/signals.c',
    'support/tap.c',
    c_args: test_args,
    dependencies: core_static_dep,
  ),
  compile_args: test_args,
  include_directories: 'support',
  dependencies: core_static_dep,
)

subdir('core')
subdir('compatibility')
if with_gstreamer.allowed()
  # A registry of the tests' own, and no installed copy of the plugin ahead of the built one.
  gst_test_env = {
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
    'GST_PLUGIN_PATH': '',
    'G_SLICE': 'always-malloc',
  }
  plugin_path_arg = '-DPLUGIN_PATH="@0@"'.format(plugin.full_path())
  gst_check_dep = dependency('gstreamer-check-1.0', required: with_tests, disabler: true)
  check_deps = [support_dep, gst_audio_dep, gst_check_dep]
  foreach name : ['app', 'controller', 'rtp']
    check_deps += dependency('gstreamer-@0@-1.0'.format(name), required: with_tests, disabler: true)
  endforeach
  subdir('element')
  subdir('usage')
  subdir('benchmark')
endif
