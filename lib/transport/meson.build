lib_sources += files(
  'frame_mender.cpp',
  'klv.cpp',
  'partial_frame.cpp',
  'slice.cpp',
  'slice_receiver.cpp',
  'slicer.cpp',
)
