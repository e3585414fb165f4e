sndfile_dep = dependency('sndfile', version: '>= 1.0.29', required: false)
build_tool = sndfile_dep.found()
if not build_tool
  message('The tool needs libsndfile (libsndfile1-dev); building the plugin without it')
  tool = disabler()
  subdir_done()
endif

tool_sources = files(
  'batch.c',
  'console.c',
  'formats.c',
  'job.c',
  'main.c',
  'metadata.c',
  'notices.c',
  'options.c',
  'process/chain.c',
  'process/enhancer.c',
  'process/mixer.c',
  'process/resampler.c',
  'read/bounds.c',
  'read/diagnosis.c',
  'read/feeder.c',
  'read/input.c',
  'read/patch.c',
  'read/pipelinedecoder.c',
  'read/reader.c',
  'read/sndfiledecoder.c',
  'read/tagreader.c',
  'read/tracks.c',
  'read/unpacker.c',
  'settings.c',
  'signals.c',
  'speakers.c',
  'write/output.c',
  'write/paths.c',
  'write/pipelineencoder.c',
  'write/pitchlog.c',
  'write/sndfileencoder.c',
  'write/tagwriter.c',
  'write/writer.c',
)
tool_args = ['-D_GNU_SOURCE']
tool_deps = [
  declare_dependency(include_directories: '.'),
  core_static_dep,
  sndfile_dep,
  dependency('threads'),
  gst_dep,
  gst_audio_dep,
]
foreach name : ['app', 'pbutils', 'riff', 'tag']
  tool_deps += dependency('gstreamer-@0@-1.0'.format(name))
endforeach
install_man('pdenhance.1')
