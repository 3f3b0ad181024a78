early_sources += files(
  'candidate_queue.cpp',
  'decision.cpp',
  'judge.cpp',
  'known_sounds.cpp',
  'locator.cpp',
  'sound_search.cpp',
  'timbre_check.cpp',
)
