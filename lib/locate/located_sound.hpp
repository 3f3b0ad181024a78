#pragma once

#include <functional>
#include <span>
#include <vector>

#include <objectaudio/detect/sound_type.hpp>
#include <objectaudio/locate/model/evidence.hpp>
#include <objectaudio/scene/event.hpp>

namespace oa {

/// A sound that was made on the pitch.
struct LocatedSound {
  struct Heard {
    int channel = 0;  ///< From 0.
    double arrival_s = 0;
    double snr = 0;  ///< Its amplitude over that of the noise.
  };

  SoundType type = SoundType::kick;
  double time_s = 0;  ///< When it was made.
  double confidence = 0;
  double frequency_hz = 0;  ///< Where it stands out most.
  Location location;
  std::vector<Heard> heard;  ///< The clearest first; never empty.

  /// Sets `heard` and the frequency. `picks` has an entry for each channel, and points into the evidence.
  void set_arrivals(const Evidence& evidence, std::span<const Arrival* const> picks) {
    frequency_hz = evidence.frequency_hz;
    heard.clear();
    for (int channel = 0; channel < std::ssize(picks); ++channel) {
      if (const Arrival* pick = picks[channel]) {
        heard.push_back({channel, pick->time_s, pick->amplitude / evidence.channels[channel].noise});
      }
    }
    std::ranges::sort(heard, std::greater{}, &Heard::snr);
  }
};

}  // namespace oa
