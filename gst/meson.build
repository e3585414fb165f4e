gst_dep = dependency('gstreamer-1.0', version: '>= 1.20')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: '>= 1.20')

plugin_subdir = get_option('libdir') / 'gstreamer-1.0'
timeline_source = files('gstpdenhancetimeline.c')

# The core is linked in, so the plugin loads from any folder with no library path.
plugin = shared_module(
  'gstpdenhance',
  'gstpdenhance.c',
  'gstpdenhanceprops.c',
  timeline_source,
  dependencies: [core_static_dep, gst_dep, gst_audio_dep],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_subdir,
)
meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()})

# The way from bin to the plugin, so that the tool finds it after the prefix has moved.
to_prefix = []
foreach folder : get_option('bindir').split('/')
  to_prefix += '..'
endforeach

tool = executable(
  'pdenhance',
  'tool/console.c',
  'tool/element.c',
  'tool/formats.c',
  'tool/job.c',
  'tool/main.c',
  'tool/mixer.c',
  'tool/output.c',
  'tool/pitchlog.c',
  c_args: [
    '-D_XOPEN_SOURCE=700',
    '-D_DEFAULT_SOURCE',
    '-DPLUGIN_FILE="@0@"'.format(import('fs').name(plugin.full_path())),
    '-DPLUGIN_DIR="@0@"'.format(get_option('prefix') / plugin_subdir),
    '-DPLUGIN_DIR_FROM_BIN="@0@"'.format('/'.join(to_prefix) / plugin_subdir),
  ],
  dependencies: [gst_dep, dependency('gstreamer-pbutils-1.0')],
  install: true,
)
install_man('tool/pdenhance.1')
