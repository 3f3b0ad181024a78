executable('playout', 'playout/playout.cpp', dependencies: [objectaudio_dep, gst_deps])
