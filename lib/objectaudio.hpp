#pragma once

/// All that is public: see docs/library.md.

#include <objectaudio/embed/extraction.hpp>
#include <objectaudio/embed/packets.hpp>
#include <objectaudio/embed/rendering.hpp>
#include <objectaudio/embed/scene_reader.hpp>
#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/formats/rig_file.hpp>
