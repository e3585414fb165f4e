# Built on demand by training/run.
shared_module(
  'extractor',
  'extractor.c',
  dependencies: core_internal_dep,
  build_by_default: false,
)
