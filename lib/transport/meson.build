lib_sources += files(
  'frame_mender.cpp',
  'partial_frame.cpp',
  'slice.cpp',
  'slice_receiver.cpp',
  'slicer.cpp',
)

install_headers(
  'frame_mender.hpp',
  'partial_frame.hpp',
  'slice.hpp',
  'slice_receiver.hpp',
  'slicer.hpp',
  subdir: 'objectaudio/transport',
)
