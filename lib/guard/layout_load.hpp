// Predicts the loudspeaker sample levels (loads) of one fixed layout exactly, with the same gains, decorrelation
// filters and trims as LoudspeakerRenderer. A loudspeaker's signal is mixed only where a cheap upper bound exceeds the
// threshold.

#pragma once

#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/guard/load_model.hpp>
#include <objectaudio/render/core/gain_tracker.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

class LayoutLoad : public LoadModel {
 public:
  enum class Channels : uint8_t { all, lfe_only };

  LayoutLoad(const Layout& layout, bool compensate_distance, PeakCache& peaks, Channels channels = Channels::all);

  void push(const HeldScene::HeldFrame& held) override;
  void drop_before(int64_t position) override;
  void reset() override;
  int reach_samples() const override;
  float safety_factor(Precision precision) const override;
  void find(const HeldScene& scene, SampleRange range, int mix, std::span<const float> gains, float threshold,
            Precision precision, std::vector<Load>& loads) override;
  void add_contributions(const HeldScene& scene, const Load& load, std::span<Contribution> contributions) override;

 private:
  struct FrameSends {
    SampleRange range;
    SendList direct;
    SendList diffuse;
  };

  /// Adds a send like `send` for each non-zero gain, with the loudspeaker's trim applied.
  void add_sends(const GainTracker::Ends& gains, Send send, SendList& sends) const;
  void find_in_chunk(const SendInput& input, SampleRange chunk, float threshold);
  /// Adds one loudspeaker's diffuse sound to `to`, decorrelated by FFT convolution and aligned with the direct sound.
  void add_diffuse(const SendInput& input, SampleRange chunk, int channel, std::span<float> to);
  bool has_diffuse_sends() const;

  PeakCache& peaks_;
  Channels channels_;
  GainTracker gains_;
  std::vector<float> trims_;
  std::vector<Axes> directions_;
  AudioBuffer reversed_filters_;  ///< The taps of each decorrelation filter, from the last to the first.
  std::vector<Complex> spectra_;  ///< The spectra of the decorrelation filters, one after another.
  RealFft fft_;
  RecyclingVector<FrameSends> frames_;
  std::vector<float> bounds_;
  std::vector<float> diffuse_bounds_;
  std::vector<float> weights_;
  std::vector<Load> highest_;  ///< The highest load found so far on each loudspeaker.
  AlignedVector<float> mixed_;
};

}  // namespace oa
