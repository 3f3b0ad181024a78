#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include <objectaudio/dsp/audio_view.hpp>

namespace oa {

inline constexpr int max_ambisonic_order = 7;

enum class AmbisonicConvention : uint8_t { ambix, n3d, fuma };

/// The channels of a sound field: AmbiX (ACN order, SN3D). A 2D field has only the harmonics with |m| = n.
struct FieldFormat {
  int order = 1;
  bool horizontal_only = false;

  int channels() const { return horizontal_only ? 2 * order + 1 : (order + 1) * (order + 1); }
  bool operator==(const FieldFormat&) const = default;
};

/// The order of a channel in ACN.
inline int order_of_acn(int acn) { return static_cast<int>(std::sqrt(acn)); }

/// Turns raw Ambisonics of any convention into AmbiX. FuMa's mixed orders gain silent channels.
class AmbixConverter {
 public:
  /// Throws SettingsError if the convention has no format with that many channels.
  AmbixConverter(AmbisonicConvention convention, int channels);

  const FieldFormat& format() const { return format_; }
  void process(AudioView input, MutableAudioView output) const;
  /// The other way.
  void from_ambix(AudioView input, MutableAudioView output) const;

 private:
  struct Route {
    int output = 0;
    float gain = 1;
  };

  void route_fuma(int channels);

  FieldFormat format_;
  std::vector<Route> routes_;
};

}  // namespace oa
