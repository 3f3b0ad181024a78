#pragma once

#include <array>

#include <objectaudio/mix/gain_law.hpp>

namespace oa {

/// When a fader that the engineer has touched goes back under control.
struct Takeover {
  enum class Rule : uint8_t { move, time, threshold };

  Rule rule = Rule::time;
  double after_s = 3;
  double beyond_db = 6;
};

struct MicrophoneSetting {
  MicrophoneState state = MicrophoneState::active;
  std::optional<double> gain;  ///< Of a manual one. Without it, the fader stays where it is.

  bool operator==(const MicrophoneSetting&) const = default;
};

struct FaderControls {
  std::span<const PointOfInterest> points;
  std::span<const MicrophoneSetting> microphones;
  double exponent = default_exponent;
  double pair_m = 0;  ///< Between the left output's points and the right's.
  bool bypass = false;
  Takeover takeover;
};

/// One fader for each microphone, which the law and the engineer's hand take turns at.
class Faders {
 public:
  /// With one output or two.
  Faders(const Rig& rig, int outputs);

  /// Times are on any steady clock.
  void steer(const FaderControls& controls, double now_s);
  /// The engineer has put it there.
  void touch(int channel, double gain, double now_s);

  int size() const { return static_cast<int>(faders_.size()); }
  /// The squares of the gains, with a row for each output.
  std::span<const float> powers() const { return powers_; }
  /// For a desk, which has one fader for both outputs.
  double gain(int channel) const { return gain_in(powers_, channel); }
  /// Whether the law has it, and not the engineer.
  bool driven(int channel) const { return faders_[channel].driven; }

 private:
  struct Fader {
    MicrophoneSetting setting;
    std::optional<double> touched_s;
    bool driven = false;
  };

  double gain_in(std::span<const float> powers, int channel) const;
  void set_gain(int channel, double gain);
  bool takes_back(int channel, const Takeover& takeover, bool moved, double since_s) const;

  GainLaw law_;
  int outputs_;
  std::vector<Fader> faders_;
  std::vector<MicrophoneState> states_;
  std::vector<float> wanted_;
  std::vector<float> powers_;
  std::vector<PointOfInterest> last_points_;
  bool started_ = false;
};

}  // namespace oa
