project(
  'pdenhance',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'],
)

cc = meson.get_compiler('c')
python = find_program('python3')
libm = cc.find_library('m', required: false)
add_project_arguments(
  '-DPDE_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments('-Wshadow', '-Wmissing-prototypes', '-Wvla'),
  language: 'c',
)

# An old Meson gives a subproject its parent's c_std.
if meson.is_subproject() and meson.version().version_compare('< 0.63')
  add_project_arguments('-std=c11', language: 'c')
endif

# A parent project gets the core alone unless it asks for more.
with_gstreamer = get_option('gstreamer').disable_auto_if(meson.is_subproject())
with_tests = get_option('tests').disable_auto_if(meson.is_subproject())

subdir('core')
if not meson.is_subproject()
  subdir('training')
endif
if with_gstreamer.allowed()
  subdir('gst')
endif
if with_tests.allowed()
  subdir('docs/examples')
  subdir('tests')
endif
