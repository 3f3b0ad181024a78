project('highway', 'cpp', version: '1.0.3', default_options: ['warning_level=0', 'werror=false'])

# Only what choosing a target at run time needs; the rest is headers.
highway_dep = declare_dependency(
  link_with: static_library('hwy', 'hwy/per_target.cc', 'hwy/targets.cc', pic: true),
  include_directories: '.',
)
