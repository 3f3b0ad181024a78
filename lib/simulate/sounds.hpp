#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// The sound pressure level that an RMS of 1 stands for.
inline constexpr double full_scale_spl_db = 120;

/// How a whistle is built.
struct WhistleDesign {
  int tones = 1;                    ///< One for each chamber, from 1 to 3. Each is 5 to 11 % above the last.
  bool pea = true;                  ///< A pea makes it trill.
  std::optional<double> lowest_hz;  ///< Unless set, the sound's seed chooses it.
};

struct SimulatedSound {
  enum class Kind : uint8_t {
    kick,
    whistle,
    voice,
    impact,
    drum,
    fan_whistle,
    finger_whistle,
    clap,
    seat,
    music,
    thud
  };

  Kind kind = Kind::kick;
  double time_s = 0;
  Vec3 place_m;
  double level_db = 108;  ///< The SPL at 1 m: of a short sound, over its first 20 ms.
  double duration_s = 0.12;
  Vec3 velocity_m_s;
  uint64_t seed = 0;  ///< It chooses the pitch and the timbre.
  WhistleDesign whistle;
  /// The azimuth that a ball is kicked to, or that a whistle or a voice faces. Without it, all directions are alike.
  std::optional<double> facing_deg;
  std::vector<Vec3> bodies_m;  ///< The feet of people who stand about as it sounds. They block it and scatter it.

  bool on_pitch() const {
    return kind == Kind::kick || kind == Kind::whistle || kind == Kind::voice || kind == Kind::impact;
  }
};

std::string_view name_of(SimulatedSound::Kind kind);

/// Its pressure at 1 m, with nothing much above `highest_hz`.
std::vector<float> synthesise(const SimulatedSound& sound, int rate_hz, double highest_hz);

/// One circular harmonic of a sound's radiation: a monopole, a dipole, a quadrupole and so on.
struct Multipole {
  int order = 0;
  double axis_deg = 0;          ///< The azimuth of a lobe.
  std::vector<float> pressure;  ///< At 1 m along that axis.

  double gain_towards(double azimuth_deg) const { return std::cos(order * radians(azimuth_deg - axis_deg)); }
};

/// The parts, all of one length, whose sum is the sound in any direction. Without `facing_deg` there is one, which is
/// what `synthesise` gives. `level_db` is a kick's mean power over all azimuths, and a whistle's or a voice's in front.
std::vector<Multipole> synthesise_multipoles(const SimulatedSound& sound, int rate_hz, double highest_hz);

}  // namespace oa
