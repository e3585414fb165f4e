benchmark(
  'stages',
  executable(
    'stages',
    'stages.c',
    core_sources,
    c_args: [core_args, '-DPDE_PROFILE'],
    dependencies: [support_dep, core_internal_dep],
  ),
)

speex_dep = dependency('speexdsp', required: with_tests)
if speex_dep.found()
  benchmark(
    'speed',
    executable(
      'speed',
      'contenders.c',
      'speed.c',
      c_args: ['-D_GNU_SOURCE', plugin_path_arg],
      dependencies: [check_deps, speex_dep, dependency('gmodule-2.0')],
    ),
    depends: plugin,
    env: gst_test_env,
    timeout: 900,
  )
endif

benchmark(
  'tool_memory',
  python,
  args: [files('tool_memory.py'), tool, speech_dir / 'mmt1.wav'],
  depends: plugin,
  env: gst_test_env,
  timeout: 900,
)
