#pragma once

#include <optional>
#include <vector>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/dsp/biquad.hpp>
#include <objectaudio/dsp/random.hpp>
#include <objectaudio/simulate/goals.hpp>
#include <objectaudio/simulate/sounds.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// The ground as it really is, which need not be quite as the rig says.
struct Venue {
  Rig rig;
  Vec3 wind_m_s;
  std::optional<double> crowd_db = 68;  ///< The SPL at each microphone. Without it, the background is digital silence.
  bool reflections = true;              ///< From the grass and the fronts of the four stands, and reverberation.
  std::vector<Roar> roars;
};

/// Plays sounds to a rig's microphones: time of flight with wind and Doppler shift, spreading, the air's absorption,
/// polar patterns, reflections, and a crowd that swells and is different at each microphone.
class Simulator {
 public:
  Simulator(Venue venue, std::vector<SimulatedSound> sounds, int rate_hz, uint64_t seed);

  /// The next stretch, with one channel for each microphone. It is the same however it is cut.
  void render(MutableAudioView audio);

  /// Whether its direct sound is above the crowd's level at some microphone.
  bool audible(const SimulatedSound& sound) const;

 private:
  struct Channel {
    Random noise;
    Biquad crowd_low;
    Biquad crowd_high;
    Biquad rumble;
    std::vector<float> coming;  ///< A ring of what the sounds so far will add.
  };

  void play(const SimulatedSound& sound);
  void add_path(const SimulatedSound& sound, Vec3 image_m, double gain, double corner_hz, int channel);
  void add_reverberation(const SimulatedSound& sound, int channel);
  void add_delayed(int channel, double arrival_s, double stretch, double gain, double corner_hz);
  float background(Channel& channel, double swell) const;

  Venue venue_;
  std::vector<SimulatedSound> sounds_;  ///< In order of time.
  int rate_hz_;
  int source_rate_hz_;
  Random random_;
  std::vector<Channel> channels_;
  std::vector<float> source_;
  size_t next_sound_ = 0;
  int64_t position_ = 0;
  double crowd_gain_ = 0;
};

}  // namespace oa
