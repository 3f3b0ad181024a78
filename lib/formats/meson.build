early_sources += files('wav/wav_writer.cpp')

lib_sources += files(
  'camera_file.cpp',
  'channels/channel_decision.cpp',
  'channels/channel_mask.cpp',
  'channels/core_audio_layout.cpp',
  'channels/stated_channels.cpp',
  'channels/track_names.cpp',
  'event_log.cpp',
  'gain_list.cpp',
  'layout_conventions.cpp',
  'layout_csv.cpp',
  'layout_file.cpp',
  'layout_iem.cpp',
  'layout_ssr.cpp',
  'layout_yaml.cpp',
  'recording/audio_file.cpp',
  'recording/container_layout.cpp',
  'recording/file_names.cpp',
  'recording/file_placement.cpp',
  'recording/flac_metadata.cpp',
  'recording/opus_header.cpp',
  'recording/recording_plan.cpp',
  'recording/recording_reader.cpp',
  'recording/track_joining.cpp',
  'recording/track_order.cpp',
  'recording/vorbis_comments.cpp',
  'rig_csv.cpp',
  'rig_entries.cpp',
  'rig_file.cpp',
  'rig_writer.cpp',
  'scene_file.cpp',
  'trajectory_file.cpp',
  'trajectory_log.cpp',
  'wav/audio_end.cpp',
  'wav/ixml.cpp',
  'wav/keep/ixml_revision.cpp',
  'wav/keep/kept_chunks.cpp',
  'wav/keep/marker_revision.cpp',
  'wav/wav_file.cpp',
  'wav/wav_header.cpp',
  'wav/wav_metadata.cpp',
)

if opus_dep.found()
  lib_sources += files('recording/ogg_opus_file.cpp')
endif

if netcdf_dep.found()
  lib_sources += files(
    'sofa/netcdf_file.cpp',
    'sofa/netcdf_worker.cpp',
    'sofa/sofa_array.cpp',
    'sofa/sofa_geometry.cpp',
    'sofa/sofa_responses.cpp',
    'sofa_file.cpp',
  )
endif
