# Users see the public header alone, so that the stages' headers cannot shadow theirs.
public_include = include_directories('include')
core_include = include_directories('.', 'include')

# Neither changes a result. They let loops with sqrtf() or a comparison vectorise.
core_args = cc.get_supported_arguments('-fno-math-errno', '-fno-trapping-math')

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
  'kernels/band_sums.c',
  'kernels/correlation.c',
  'kernels/dft.c',
  'kernels/gammatone.c',
  'kernels/layers.c',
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
core_parts += static_library(
  'weights',
  custom_target(
    input: ['neural/embed_weights.py', 'neural/weights.bin'],
    output: 'weights.c',
    command: [python, '@INPUT@', '@OUTPUT@'],
  ),
  include_directories: core_include,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

core_sources = files(
  'analysis/analysis.c',
  'classic/classic.c',
  'synthesis/dtmf.c',
  'enhancer.c',
  'analysis/filterbank.c',
  'classic/floor.c',
  'classic/gain.c',
  'analysis/input.c',
  'kernels/dispatch.c',
  'neural/features.c',
  'neural/layers.c',
  'neural/neural.c',
  'neural/pitch.c',
  'analysis/spectrum.c',
  'classic/noise.c',
  'params.c',
  'analysis/periodicity.c',
  'classic/pitch.c',
  'classic/pitch_path.c',
  'status.c',
  'stream.c',
  'synthesis/synthesis.c',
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
  description: 'Noise suppression and pitch tracking for telephone-band speech',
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
