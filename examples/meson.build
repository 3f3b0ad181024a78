# Builds the demo's first step, and the example programs that embed the plugin and the library.

executable('first-sound', 'first_sound.cpp', dependencies: early_dep)

if get_option('gstreamer')
  executable('playout', 'playout/playout.cpp', dependencies: [objectaudio_dep, gst_deps])
  executable('playlist', 'playlist/playlist.c', dependencies: gst_deps, override_options: ['c_std=c99'])
endif
