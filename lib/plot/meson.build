early_sources += files('pitch_view.cpp')

lib_sources += files(
  'level_plot.cpp',
  'pitch_plot.cpp',
)
