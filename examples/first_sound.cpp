// The demo's first step. It simulates a few seconds of a match at twelve microphones, locates each kick and whistle,
// and renders the resulting scene to a stereo WAV file.
//
// It calls the internals of lib/, so that it can run when only a small part of the project has been built. A program of
// your own should use the public library, which docs/library.md describes.

#include <cstdio>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <objectaudio/detect/detector.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/extract/extractor.hpp>
#include <objectaudio/formats/wav/wav_writer.hpp>
#include <objectaudio/render/vbap/loudspeaker_renderer.hpp>
#include <objectaudio/simulate/match.hpp>
#include <objectaudio/simulate/simulator.hpp>

namespace {

constexpr int rate_hz = 48000;
constexpr int block_samples = rate_hz / 50;
constexpr int match_samples = 15 * rate_hz;
constexpr uint64_t seed = 1;
constexpr double peak_dbfs = -3;

/// Does what `opaedetect ! tdoalocate ambience=crowd ! vbapdecode` does, and prints each sound that it locates.
class Chain : private oa::DetectorObserver, private oa::ExtractorObserver {
 public:
  explicit Chain(const oa::Rig& rig)
      : detector_({.rig = rig}, rate_hz, rig.size(), 0),
        extractor_(rig, rate_hz, 0, {}, oa::Ambience::crowd),
        renderer_(oa::named_layout("stereo"), rate_hz) {}

  void process(oa::AudioView microphones) {
    detector_.process(microphones, {}, *this);
    extractor_.process(microphones, {}, *this);
  }

  /// Ends the match, and returns its whole stereo mix.
  oa::AudioBuffer finish() {
    detector_.finish({}, *this);
    extractor_.finish({}, *this);
    return std::move(mix_);
  }

 private:
  void on_candidate(const oa::Candidate& candidate) override { extractor_.add_candidate(candidate); }
  void on_event(const oa::Event& /*event*/) override {}
  void on_air(const oa::Air& /*air*/) override {}
  void on_fault(int /*channel*/, oa::Fault /*fault*/) override {}

  void take(const oa::Frame& frame) override {
    oa::copy(renderer_.render(frame), mix_.view().slice(static_cast<int>(frame.position), frame.samples));
    for (const oa::Event& event : frame.events) {
      if (event.ended() && event.location) {
        const oa::Vec3 place_m = event.location->place_m;
        fmt::print("{:6.2f} s  {:<8} x {:5.1f} m  y {:5.1f} m\n", oa::to_seconds(event.start, rate_hz), event.type,
                   place_m.x, place_m.y);
      }
    }
  }

  oa::Detector detector_;
  oa::Extractor extractor_;
  oa::LoudspeakerRenderer renderer_;
  oa::AudioBuffer mix_{2, match_samples};
};

oa::AudioBuffer play_match() {
  const oa::Rig rig = oa::football_rig();
  oa::Simulator simulator({.rig = rig}, oa::script_match(rig, oa::to_seconds(match_samples, rate_hz), true, seed),
                          rate_hz, seed);
  Chain chain(rig);
  oa::AudioBuffer microphones(rig.size(), block_samples);
  for (int done = 0; done < match_samples; done += block_samples) {
    simulator.render(microphones.view());
    chain.process(microphones.view());
  }
  return chain.finish();
}

void normalise(oa::AudioBuffer& audio) {
  const auto gain = static_cast<float>(oa::gain_from_db(peak_dbfs) / oa::peak(audio.all()));
  for (float& sample : audio.all()) {
    sample *= gain;
  }
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 2) {
    throw oa::SettingsError("Name the WAV file to write, as in: first-sound first-sound.wav");
  }
  oa::WavWriter writer(arguments[1], {.rate_hz = rate_hz, .channels = 2});
  oa::AudioBuffer mix = play_match();
  normalise(mix);
  writer.write(mix.view());
  writer.close();
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
