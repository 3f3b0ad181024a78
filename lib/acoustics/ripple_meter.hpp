#pragma once

#include <cstdint>
#include <vector>

#include <objectaudio/dsp/fft.hpp>

namespace oa {

/// Measures the fine ripple that a room's reflections put on every spectrum. Over many seconds a talker's own detail
/// averages out, and this stays. It is as good as unique to one room with its source and microphone where they were.
class RippleMeter {
 public:
  static constexpr int points = 1024;
  static constexpr int most_steps = 7;

  /// For an impulse response, powers are averaged and not levels.
  explicit RippleMeter(bool of_impulse_response = false);

  /// At `acoustics_rate_hz`.
  void process(std::span<const float> samples);
  /// From 300 Hz to 2.3 kHz, each 0.2 % above the last, in steps of half its deviation. Empty if it has heard too
  /// little.
  std::vector<int8_t> ripple() const;

 private:
  void add_window();

  bool of_impulse_response_;
  RealFft fft_;
  std::vector<float> window_;
  std::vector<float> recent_;
  size_t filled_;
  std::vector<float> powers_;
  std::vector<double> sums_;
  double weights_ = 0;
  double usual_power_ = 0;
};

/// Their correlation. Warmer air, or a tape that runs fast, moves every frequency alike, so up to 1 % of that is
/// allowed.
double ripple_likeness(std::span<const int8_t> first, std::span<const int8_t> second);

}  // namespace oa
