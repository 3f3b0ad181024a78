#pragma once

#include <optional>

#include <objectaudio/scene/group_gains.hpp>

namespace oa {

/// A linear gain, from dB, "off" or "-inf".
std::optional<double> parse_gain(std::string_view text);

/// Reads "commentary=6,crowd=-6", in dB. "off" and "-inf" are silence. Throws SettingsError with what is wrong.
GroupGains parse_group_gains(std::string_view text);

}  // namespace oa
