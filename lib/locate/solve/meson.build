early_sources += files(
  'coarse_fix.cpp',
  'hypothesis.cpp',
  'hypothesis_search.cpp',
  'multilateration.cpp',
  'source_equations.cpp',
)
