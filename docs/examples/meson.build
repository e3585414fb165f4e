example_core = executable('core', 'core.c', dependencies: pdenhance_dep)
if with_gstreamer.allowed()
  example_embed = executable('embed', 'embed.c', dependencies: gst_dep)
endif
