build_tool = true

# The way from bin to the plugin, so that the tool finds it after the prefix has moved.
to_prefix = []
foreach folder : get_option('bindir').split('/')
  to_prefix += '..'
endforeach

tool_sources = files(
  'console.c',
  'element.c',
  'formats.c',
  'job.c',
  'main.c',
  'mixer.c',
  'output.c',
  'pitchlog.c',
)
tool_args = [
  '-D_XOPEN_SOURCE=700',
  '-D_DEFAULT_SOURCE',
  '-DPLUGIN_FILE="@0@"'.format(import('fs').name(plugin.full_path())),
  '-DPLUGIN_DIR="@0@"'.format(get_option('prefix') / plugin_subdir),
  '-DPLUGIN_DIR_FROM_BIN="@0@"'.format('/'.join(to_prefix) / plugin_subdir),
]
tool_deps = [gst_dep, dependency('gstreamer-pbutils-1.0')]
install_man('pdenhance.1')
