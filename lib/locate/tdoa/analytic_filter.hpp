#pragma once

#include <vector>

#include <objectaudio/detect/analysis_audio.hpp>
#include <objectaudio/dsp/fft.hpp>

namespace oa {

/// Filters any stretch of the reduced audio, and gives the analytic signal at half its rate. The magnitude of that
/// is an envelope, which no polarity or phase shift of a microphone moves.
class AnalyticFilter {
 public:
  /// How many reduced samples there are to one of the output.
  static constexpr int step = 2;

  /// An output depends on no more than `behind_s` of the audio before it and `ahead_s` after.
  AnalyticFilter(const AnalysisAudio& audio, double behind_s, double ahead_s);

  int size() const { return forward_.size(); }
  int bins() const { return inverse_.size(); }
  double bin_hz() const { return audio_.reduced_rate_hz() / size(); }

  /// Output n is at `first + step * n`. The response has `bins()` values.
  void run(int channel, int64_t first, std::span<const Complex> response, std::span<Complex> output);

 private:
  const AnalysisAudio& audio_;
  int behind_;
  int ahead_;
  RealFft forward_;
  ComplexFft inverse_;
};

}  // namespace oa
