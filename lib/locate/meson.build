lib_sources += files(
  'candidate_queue.cpp',
  'known_sounds.cpp',
  'locator.cpp',
)
