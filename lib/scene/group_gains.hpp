#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace oa {

/// A fader for each of some groups of tracks.
struct GroupGains {
  static constexpr double silent_db = -120;
  static constexpr double most_db = 60;

  struct Fader {
    std::string group;
    double gain = 1;  ///< Linear.

    bool operator==(const Fader&) const = default;
  };

  std::vector<Fader> faders;

  /// 1 for a group that has no fader.
  double of(std::string_view group) const {
    for (const Fader& fader : faders) {
      if (fader.group == group) {
        return fader.gain;
      }
    }
    return 1;
  }

  bool operator==(const GroupGains&) const = default;
};

}  // namespace oa
