gst_dep = dependency('gstreamer-1.0', version: '>= 1.20')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: '>= 1.20')

plugin_subdir = get_option('libdir') / 'gstreamer-1.0'
timeline_source = files('gstpdenhancetimeline.c')

# The core is linked in, so the plugin loads from any folder with no library path.
plugin = shared_module(
  'gstpdenhance',
  'gstpdenhance.c',
  'gstpdenhancebase.c',
  'gstpdenhancechannels.c',
  'gstpdenhancemessage.c',
  'gstpdenhanceoutput.c',
  'gstpdenhanceplugin.c',
  'gstpdenhanceprops.c',
  'gstpdenhancereferences.c',
  'gstpdenhancesamples.c',
  'gstpdenhancesettings.c',
  'gstpdenhancewide.c',
  timeline_source,
  c_args: cc.get_supported_arguments('-fno-math-errno'), # so that lrintf() is one instruction
  dependencies: [core_static_dep, gst_dep, gst_audio_dep],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugin_subdir,
)
meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()})

# The executable is made here so that it lies beside the plugin in the build tree.
subdir('tool')
if build_tool
  tool = executable(
    'pdenhance',
    tool_sources,
    c_args: tool_args,
    dependencies: tool_deps,
    install: true,
  )
endif
