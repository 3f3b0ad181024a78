#pragma once

#include <objectaudio/mix/faders.hpp>

/// A mix's settings, as they are typed. The readers throw SettingsError.

namespace oa {

/// From "10,5; -30,0", in metres.
std::vector<PointOfInterest> parse_points(std::string_view text);
std::string points_text(std::span<const PointOfInterest> points);

/// From "3=off, 7=manual, left goal=-6": a channel or a name, and `active`, `off`, `manual`, or a manual one's level in
/// dB. The rest are active, except the rig's second capsules and those that it has off.
std::vector<MicrophoneSetting> parse_microphones(std::string_view text, const Rig& rig);
std::string microphones_text(std::span<const MicrophoneSetting> settings);

std::string_view name_of(MicrophoneState state);

}  // namespace oa
