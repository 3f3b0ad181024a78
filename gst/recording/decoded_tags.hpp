// Describes a file by the tags that its demuxer and its decoders find.

#pragma once

#include <gst/gst.h>

#include <objectaudio/formats/recording/audio_file.hpp>

namespace oa::gst {

/// Fills in the format's name, the remarks and the descriptive tags.
void describe_by_tags(const GstTagList* tags, AudioFileInfo& info);

}  // namespace oa::gst
