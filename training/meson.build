# Built on demand by training/run, for the CPU that it runs on.
native_args = cc.get_supported_arguments('-march=native')
if cc.get_define('__AVX512BW__', args: native_args) != ''
  native_args += '-DPDE_ISA_AVX512'
elif cc.get_define('__AVX2__', args: native_args) != ''
  native_args += '-DPDE_ISA_AVX2'
endif

shared_module(
  'training',
  'extractor.c',
  'layers.c',
  'spectra.c',
  'synthesis.c',
  'tracker.c',
  c_args: [core_args, kernel_args, native_args],
  dependencies: core_internal_dep,
  build_by_default: false,
)
