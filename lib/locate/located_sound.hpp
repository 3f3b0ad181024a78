#pragma once

#include <vector>

#include <objectaudio/detect/sound_type.hpp>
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
};

}  // namespace oa
