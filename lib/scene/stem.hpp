#pragma once

#include <string_view>

#include <objectaudio/scene/frame.hpp>

namespace oa {

/// The track of a group with the most channels, or null if none is alive.
const TrackInfo* widest_track(const Frame& frame, std::string_view group);

/// Sums a group's tracks, each at its gain and without panning, channel by channel into `stem`.
/// A field with too many channels loses its higher ones, and a bed's wrap round. Says whether all of them fitted.
bool mix_stem(const Frame& frame, std::string_view group, MutableAudioView stem);

}  // namespace oa
