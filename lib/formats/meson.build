lib_sources += files(
  'event_log.cpp',
  'file.cpp',
  'gain_list.cpp',
  'json_object.cpp',
  'layout_csv.cpp',
  'layout_file.cpp',
  'layout_iem.cpp',
  'layout_ssr.cpp',
  'layout_yaml.cpp',
  'level_plot.cpp',
  'midi.cpp',
  'osc.cpp',
  'pitch_plot.cpp',
  'rig_file.cpp',
  'scene_file.cpp',
  'staged_file.cpp',
  'table.cpp',
  'text.cpp',
  'time_text.cpp',
  'trajectory_file.cpp',
  'trajectory_log.cpp',
  'wav_file.cpp',
  'wav_header.cpp',
  'wav_writer.cpp',
)

if mysofa_dep.found()
  lib_sources += files('sofa_file.cpp')
endif
