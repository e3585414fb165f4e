usage_env = gst_test_env + {
  'TOOL': tool.full_path(),
  'PLUGIN': plugin.full_path(),
  'LIBRARY': libpdenhance.full_path(),
  'EXAMPLE_CORE': example_core.full_path(),
  'EXAMPLE_EMBED': example_embed.full_path(),
  'SPEECH_DIR': speech_dir,
}

# Some of GStreamer's own plugins leak on the failures that the tool's tests provoke.
usage_env += {'ASAN_OPTIONS': 'detect_leaks=0:abort_on_error=1'}

# gst-launch-1.0 cannot load an instrumented plugin, and sanitizers add symbols of their own.
usage_tests = ['tool']
if get_option('b_sanitize') == 'none'
  usage_tests += get_option('default_library') == 'shared' ? ['docs', 'symbols'] : ['docs']
endif

foreach name : usage_tests
  test(
    name,
    python,
    args: files('test_@0@.py'.format(name)),
    env: usage_env,
    depends: [tool, plugin, libpdenhance, example_core, example_embed],
    suite: 'usage',
    timeout: 600,
  )
endforeach
