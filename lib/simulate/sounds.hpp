#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// The sound pressure level that an RMS of 1 stands for.
inline constexpr double full_scale_spl_db = 120;

struct SimulatedSound {
  enum class Kind : uint8_t { kick, whistle, voice, impact, drum, fan_whistle };

  Kind kind = Kind::kick;
  double time_s = 0;
  Vec3 place_m;
  double level_db = 108;  ///< The SPL at 1 m: of a short sound, over its first 20 ms.
  double duration_s = 0.12;
  Vec3 velocity_m_s;
  uint64_t seed = 0;  ///< It chooses the pitch and the timbre.

  bool on_pitch() const { return kind != Kind::drum && kind != Kind::fan_whistle; }
};

std::string_view name_of(SimulatedSound::Kind kind);

/// Its pressure at 1 m, with nothing much above `highest_hz`.
std::vector<float> synthesise(const SimulatedSound& sound, int rate_hz, double highest_hz);

}  // namespace oa
