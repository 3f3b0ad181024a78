#pragma once

#include <optional>
#include <string>

#include <objectaudio/scene/mux_input.hpp>

#include "base/raw_audio.hpp"

namespace oa::gst {

/// What a user sets on a sink pad of objectmux.
struct MuxPadSettings {
  enum class Kind : uint8_t { automatic, object, field, bed };

  /// At this gain and below, an input is silent.
  static constexpr double silent_db = -120;

  Kind kind = Kind::automatic;
  std::optional<AmbisonicConvention> convention;
  std::string layout;
  std::string label;
  std::string group;
  std::string trajectory;
  double gain_db = 0;
  double azimuth_deg = 0;
  double elevation_deg = 0;
  double x_m = 0;
  double y_m = 0;
  double z_m = 0;
  bool in_world = false;  ///< Whether a place was set more recently than a direction.
  bool cartesian = false;
  bool head_locked = false;
  double extent_deg = 0;
  double diffuse = 0;
  double radius_m = default_field_radius_m;

  Placement placement() const;

  /// What raw audio of this format is to become. Throws SettingsError if that is not clear.
  RawSource source_for(const RawFormat& format) const;
};

}  // namespace oa::gst
