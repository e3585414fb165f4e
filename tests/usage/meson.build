instrumented = get_option('b_sanitize') != 'none'
usage_env = gst_test_env + {
  'PLUGIN': plugin.full_path(),
  'LIBRARY': libpdenhance.full_path(),
  'EXAMPLE_CORE': example_core.full_path(),
  'EXAMPLE_EMBED': example_embed.full_path(),
  'SPEECH_DIR': speech_dir,
  'INSTRUMENTED': instrumented ? 'yes' : '',
  # Some of GStreamer's own plugins leak on the failures that the tool's tests provoke.
  'ASAN_OPTIONS': 'detect_leaks=0:abort_on_error=1',
}
usage_depends = [plugin, libpdenhance, example_core, example_embed]

# gst-launch-1.0 cannot load an instrumented plugin, and sanitizers add symbols of their own.
usage_tests = {}
if not instrumented and get_option('default_library') == 'shared'
  usage_tests += {'symbols': 'test_symbols.py'}
endif
if build_tool
  usage_env += {'TOOL': tool.full_path()}
  usage_depends += tool
  if not instrumented
    usage_tests += {'docs': 'test_docs.py'}
  endif
  subdir('tool')
endif

foreach name, script : usage_tests
  test(
    name,
    python,
    args: files(script),
    env: usage_env,
    depends: usage_depends,
    suite: name == 'tool_memory' ? 'ci' : 'usage',
    timeout: 600,
  )
endforeach
