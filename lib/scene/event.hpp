#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// How a place was found.
enum class Fix : uint8_t {
  tdoa,       ///< From the delays between three or more microphones.
  hyperbola,  ///< From one delay: somewhere along a curve.
  zone,       ///< From where one microphone points.
  bearings,   ///< From where the directions at several Ambisonic microphones meet.
};

inline constexpr std::array<std::string_view, 4> fix_names = {"tdoa", "hyperbola", "zone", "bearings"};

constexpr std::string_view name_of(Fix fix) { return fix_names[static_cast<size_t>(fix)]; }

/// One from a later release is the vaguest kind; its error still holds.
constexpr Fix fix_numbered(uint64_t number) { return number < fix_names.size() ? static_cast<Fix>(number) : Fix::zone; }
constexpr Fix fix_named(std::string_view name) {
  return fix_numbered(std::ranges::find(fix_names, name) - fix_names.begin());
}

struct Location {
  Vec3 place_m;
  double error_m = 0;  ///< The radius that holds the true place 95 times in 100.
  Fix fix = Fix::tdoa;
  int microphones = 0;

  bool operator==(const Location&) const = default;
};

/// Something that happened. A scene has one record where it begins, and one with its duration where it ends.
struct Event {
  uint64_t id = 0;
  std::string type;   ///< Such as "kick" or "whistle".
  int64_t start = 0;  ///< A sample position.
  std::optional<int64_t> duration_samples;
  double confidence = 0;
  int channel = 0;  ///< The microphone that heard it best, from 1; 0 if none.
  std::optional<Location> location;
  std::optional<uint64_t> track_id;  ///< The object that plays it.

  bool ended() const { return duration_samples.has_value(); }
  /// The sample whose frame carries this record.
  int64_t due() const { return duration_samples && *duration_samples > 0 ? start + *duration_samples - 1 : start; }
  bool operator==(const Event&) const = default;
};

}  // namespace oa
