lib_sources += files(
  'mux_input.cpp',
  'packet_header.cpp',
  'packet_reader.cpp',
  'packet_writer.cpp',
  'scene_queue.cpp',
  'scene_scanner.cpp',
  'scene_search.cpp',
  'stem.cpp',
  'track_queue.cpp',
)

install_headers(
  'encoding.hpp',
  'event.hpp',
  'frame.hpp',
  'mux_input.hpp',
  'packet_header.hpp',
  'packet_reader.hpp',
  'packet_writer.hpp',
  'scene_queue.hpp',
  'scene_scanner.hpp',
  'scene_search.hpp',
  'stem.hpp',
  'track.hpp',
  'track_queue.hpp',
  subdir: 'objectaudio/scene',
)
