# Users see the public header alone, so that the stages' headers cannot shadow theirs.
public_include = include_directories('include')
core_include = include_directories('.', 'include')

# Neither changes a result. They let loops with sqrtf() or a comparison vectorise.
core_args = cc.get_supported_arguments('-fno-math-errno', '-fno-trapping-math')

# A parent's build type is seldom chosen with audio in mind, and these come after its flags.
if meson.is_subproject()
  core_args += '-O' + get_option('core_optimization')
endif

# Else gcc puts each chain of steps back in a row, where they wait on each other's latency.
kernel_args = cc.get_supported_arguments('-fno-tree-ter') + ['-ffp-contract=fast']

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512bw'],
  }
elif host_machine.cpu_family() == 'aarch64'
  instruction_sets += {'neon': []}
endif

kernel_sources = files(
  'kernels/correlation.c',
  'kernels/dft.c',
  'kernels/gammatone.c',
  'kernels/layers.c',
  'kernels/sums.c',
  'kernels/table.c',
)

# What the benchmark's own build of the stages shares with the library.
core_parts = []
foreach name, flags : instruction_sets
  core_parts += static_library(
    'kernels_' + name,
    kernel_sources,
    c_args: [core_args, flags, kernel_args, '-DPDE_ISA_' + name.to_upper()],
    include_directories: core_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  )
endforeach
weights = []
foreach name : ['telephone', 'wide', 'low_latency']
  weights += custom_target(
    input: ['neural/embed_weights.py', 'neural/weights' / name + '.bin'],
    output: 'weights_@0@.c'.format(name),
    command: [python, '@INPUT@', '@OUTPUT@'],
  )
endforeach
core_parts += static_library(
  'weights',
  weights,
  include_directories: core_include,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

core_sources = files(
  'analysis/analysis.c',
  'analysis/bands.c',
  'analysis/cells.c',
  'analysis/decimator.c',
  'analysis/filterbank.c',
  'analysis/input.c',
  'analysis/periodicity.c',
  'analysis/transform.c',
  'classic/classic.c',
  'classic/clatter.c',
  'classic/detail.c',
  'classic/floor.c',
  'classic/gain.c',
  'classic/held_note.c',
  'classic/noise.c',
  'classic/pitch.c',
  'classic/pitch_path.c',
  'classic/presence.c',
  'classic/rise.c',
  'classic/spread.c',
  'classic/treble.c',
  'enhancer.c',
  'framing.c',
  'kernels/dispatch.c',
  'neural/buzz.c',
  'neural/features.c',
  'neural/gain.c',
  'neural/layers.c',
  'neural/neural.c',
  'neural/pitch.c',
  'params.c',
  'status.c',
  'stream.c',
  'synthesis/band_sum.c',
  'synthesis/dtmf.c',
  'synthesis/overlap.c',
  'synthesis/spectral.c',
  'synthesis/tones.c',
)
core_stages = static_library(
  'stages',
  core_sources,
  c_args: core_args,
  include_directories: core_include,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

libpdenhance = library(
  'pdenhance',
  link_whole: [core_stages, core_parts],
  dependencies: libm,
  version: meson.project_version(),
  install: true,
)
install_headers('include/pdenhance.h')
import('pkgconfig').generate(
  libpdenhance,
  description: 'Noise suppression and pitch tracking for speech',
)

pdenhance_dep = declare_dependency(link_with: libpdenhance, include_directories: public_include)
meson.override_dependency('pdenhance', pdenhance_dep)

core_static_dep = declare_dependency(
  link_with: [core_stages, core_parts],
  dependencies: libm,
  include_directories: public_include,
)
core_internal_dep = declare_dependency(
  dependencies: core_static_dep,
  include_directories: core_include,
)
