gst_dep = dependency('gstreamer-1.0', version: '>= 1.20')
gst_audio_dep = dependency('gstreamer-audio-1.0', version: '>= 1.20')

plugin_subdir = get_option('libdir') / 'gstreamer-1.0'
package_origin_arg = '-DPACKAGE_ORIGIN="@0@"'.format(get_option('package_origin'))
timeline_source = files('gstpdenhancetimeline.c')

# Programs that link their plugins statically get this; it is installed if libraries are static.
install_static_plugin = get_option('default_library') != 'shared'
static_plugin = static_library(
  'gstpdenhance',
  'gstpdenhance.c',
  'gstpdenhancebase.c',
  'gstpdenhancechannels.c',
  'gstpdenhancelevel.c',
  'gstpdenhancemessage.c',
  'gstpdenhanceoutput.c',
  'gstpdenhanceplugin.c',
  'gstpdenhancepresets.c',
  'gstpdenhanceprops.c',
  'gstpdenhancereferences.c',
  'gstpdenhancesamples.c',
  'gstpdenhancesettings.c',
  'gstpdenhancestream.c',
  'gstpdenhancewide.c',
  timeline_source,
  c_args: [
    package_origin_arg,
    cc.get_supported_arguments('-fno-math-errno'), # so that lrintf() is one instruction
  ],
  dependencies: [core_static_dep.as_link_whole(), gst_dep, gst_audio_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true,
  install: install_static_plugin,
  install_dir: plugin_subdir,
)
static_plugin_dep = declare_dependency(
  link_with: static_plugin,
  dependencies: [gst_dep, gst_audio_dep, libm],
)
meson.override_dependency('gstpdenhance', static_plugin_dep)
if install_static_plugin
  import('pkgconfig').generate(
    name: 'gstpdenhance',
    description: 'The pdenhance plugin for GStreamer, to link statically',
    libraries: ['-L${libdir}/gstreamer-1.0', '-lgstpdenhance', libm],
    requires: [gst_dep, gst_audio_dep],
    install_dir: plugin_subdir / 'pkgconfig',
  )
endif

# The core is linked in, so the plugin loads from any folder with no library path.
plugin = shared_module(
  'gstpdenhance',
  objects: static_plugin.extract_all_objects(recursive: false),
  dependencies: [core_static_dep, gst_dep, gst_audio_dep],
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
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
