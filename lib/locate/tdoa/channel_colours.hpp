#pragma once

#include <vector>

#include <objectaudio/locate/tdoa/band_envelopes.hpp>

namespace oa {

/// How the channels differ in their response to the lowest octaves, where a desk's high-pass filter can take 20 dB off
/// a thump. Microphones round one ground hear much the same background over time, so the shape of its long-term
/// spectrum shows that filter.
class ChannelColours {
 public:
  ChannelColours(const BandEnvelopes& envelopes, int channels);

  /// Takes in the backgrounds, when it is time to.
  void update();

  /// One channel's power response over another's. It is 1 from `highest_hz` up.
  BandPowers between(int from_channel, int to_channel) const;
  double highest_hz() const { return envelopes_.centre_hz(coloured_bands); }
  /// The amplitude response that goes with such powers, from 0 Hz up in steps of `bin_hz`.
  void interpolate(const BandPowers& powers, double bin_hz, std::span<float> amplitudes) const;

 private:
  /// Up to about 300 Hz. The next three bands, where a crowd is strongest, are what these are compared with.
  static constexpr size_t coloured_bands = 3;

  const BandEnvelopes& envelopes_;
  std::vector<std::array<double, coloured_bands>> log_powers_;
  /// The upper quartile of the channels, taken as no filter. A channel with more than that has hum, or wind on it.
  std::array<double, coloured_bands> flat_{};
  std::vector<double> scratch_;
  int64_t updates_ = 0;
};

}  // namespace oa
