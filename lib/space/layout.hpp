#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

inline constexpr int max_layout_channels = 512;
inline constexpr double farthest_loudspeaker_m = 200;

/// From the least azimuth leftwards to the most.
struct DirectionRange {
  double least_azimuth_deg = 0;
  double most_azimuth_deg = 0;
  double least_elevation_deg = 0;
  double most_elevation_deg = 0;

  bool contains(const Direction& direction) const;
  bool operator==(const DirectionRange&) const = default;
};

struct Loudspeaker {
  std::string name;     ///< As in ITU-R BS.2051 where it has one, such as "M+030" or "LFE1".
  Direction direction;  ///< In a layout, its distance is in metres.
  bool lfe = false;
  double gain = 1;                          ///< Linear.
  std::optional<double> aim_deg;            ///< The azimuth that it faces; without one, it faces the listener.
  bool connected = true;                    ///< False for a channel that a layout file skips.
  std::optional<DirectionRange> stand_ins;  ///< Of a bed's channel: a loudspeaker in here plays it, unpanned.

  bool full_range() const { return connected && !lfe; }
  bool operator==(const Loudspeaker&) const = default;
};

/// Loudspeakers in channel order, around a listener at the origin.
struct Layout {
  std::string name;
  std::vector<Loudspeaker> loudspeakers;
  /// Places in the holes, whose sound goes to their neighbours. Their gain is how much of a field they keep.
  std::vector<Loudspeaker> imaginary;

  int size() const { return static_cast<int>(loudspeakers.size()); }
  /// The channel of the first loudspeaker with that name.
  std::optional<int> find(std::string_view loudspeaker_name) const;
};

/// The loudspeaker at the nominal place of a BS.2051 name, such as M+030, U-110, M+SC or LFE1.
std::optional<Loudspeaker> find_nominal_loudspeaker(std::string_view name);
/// The same, but it throws SettingsError for any other name.
Loudspeaker nominal_loudspeaker(std::string_view name);

/// The layouts that have names, each in the channel order of BS.2051. Of two with as many channels, the more usual
/// comes first.
const std::vector<Layout>& named_layouts();

/// By its everyday or its BS.2051 name. Null if there is none.
const Layout* find_named_layout(std::string_view name);
/// The same, but it throws SettingsError with the known names.
const Layout& named_layout(std::string_view name);
/// For a message: "mono, stereo (0+2+0), ...".
std::string list_layout_names();

/// The named layout that has just these full-range loudspeakers, by their names and in any order. Null if none has.
const Layout* named_layout_of(const std::vector<Loudspeaker>& loudspeakers);

/// The regular solids, named by where the loudspeakers stand: at their 4, 6, 8, 12 and 20 corners.
enum class Solid : uint8_t { tetrahedron, octahedron, cube, icosahedron, dodecahedron };
Layout regular_layout(Solid solid);

}  // namespace oa
