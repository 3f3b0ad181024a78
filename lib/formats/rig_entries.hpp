#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <objectaudio/error.hpp>
#include <objectaudio/space/rig.hpp>

/// What the readers and the writer of a rig's two forms, JSON and CSV, have in common.
namespace oa {

inline constexpr int rig_version = 1;
/// The largest coordinate in a rig.
inline constexpr double rig_reach_m = 5000;

/// In the order of the enumerations.
inline constexpr std::array<std::string_view, 3> microphone_format_names = {"a-format", "ambix", "fuma"};
inline constexpr std::array<std::string_view, 3> mount_names = {"upright", "inverted", "end-fire"};
inline constexpr std::array<std::string_view, 2> microphone_role_names = {"pitch", "crowd"};

/// A microphone as its file gives it, before names and channels are resolved.
struct RigEntry {
  Microphone microphone;
  std::string behind;
  std::string place;  ///< In the file, for messages.
  std::string midi;
  bool surveyed = true;           ///< A channel that is off needs no place.
  std::optional<double> channel;  ///< From 1. Without it, the microphone follows the entry before it.
};

/// The index of `given` among the names, in any case. Throws FormatError, starting with `place`, if it is none of them.
size_t index_of_choice(const std::string& place, std::string_view key, std::string_view given,
                       std::span<const std::string_view> names);

/// Each of these throws FormatError, starting with `place`, for a value that is out of range or not a number.
void require_near_origin(const std::string& place, Vec3 place_m);
void require_room_for_microphones(const std::string& place, size_t count);
void require_survey_in_range(const std::string& place, const Rig& rig);
void require_microphone_in_range(const std::string& place, const Microphone& microphone);

/// Checks the entries and puts them into the rig in channel order, with one that is off for each channel that they
/// skip.
void add_microphones(const std::vector<RigEntry>& listed, Rig& rig);

/// The rows of a rig in CSV, in the file's order.
std::vector<RigEntry> entries_of_rig_table(const std::string& path, const std::string& text, Warnings& warnings);

}  // namespace oa
