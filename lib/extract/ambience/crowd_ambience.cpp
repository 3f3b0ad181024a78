#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/extract/ambience/crowd_ambience.hpp>

namespace oa {
namespace {

/// The table of random phases is this many spectra long.
constexpr size_t noise_table_spectra = 16;

}  // namespace

CrowdAmbience::CrowdAmbience(const Locator& locator, uint64_t track_id, int frame_samples)
    : locator_(locator),
      stft_(locator.audio().rate_hz()),
      microphones_(locator.array(), stft_.hop_s()),
      predictor_(locator, stft_),
      suppressors_(locator.array().size(), CopySuppressor(stft_)),
      wind_(locator.array().size(), stft_),
      levels_(locator.array().size(), stft_),
      encoder_(locator.array().size(), stft_),
      output_(DiffuseEncoder::format.channels(), stft_, frame_samples),
      copy_power_(stft_.bins()),
      noise_(noise_table_spectra * stft_.bins()),
      track_{.info = {.id = track_id,
                      .kind = TrackKind::field,
                      .label = "crowd",
                      .group = "crowd",
                      .field = DiffuseEncoder::format},
             .changes = {Change::hold({})}} {
  output_.reset(locator.audio().start());
  std::ranges::generate(noise_, [&] { return std::polar(1.0F, static_cast<float>(random_.uniform(-pi, pi))); });
}

void CrowdAmbience::note(const Decision& decision) {
  if (decision.verdict == Verdict::off_pitch && !is_sustained(decision.candidate.type)) {
    const SourceEstimate& fit = decision.search->off_pitch().fit;
    predictor_.spare(fit.place_m, fit.time_s);
  }
}

void CrowdAmbience::add_window(int64_t first, MutableAudioView sums) {
  const AudioRing& audio = locator_.audio().full();
  // Health is judged by the window's newer half. The stream's last windows have none, and keep the choice as it is.
  if (const int64_t newer = first + stft_.hop(); newer < audio.end()) {
    microphones_.update(audio.view(newer, static_cast<int>(std::min<int64_t>(stft_.hop(), audio.end() - newer))));
  }
  predictor_.advance(first);
  encoder_.begin(microphones_.chosen());
  levels_.update(microphones_);
  wind_.begin();
  for (const CrowdMicrophones::Chosen& chosen : microphones_.chosen()) {
    const CopySuppressor& estimate = suppressors_[chosen.channel];
    wind_.add(chosen.channel, estimate.crowd(), estimate.has_settled());
    if (estimate.has_settled()) {
      levels_.measure(chosen.channel, estimate.crowd());
    }
  }
  wind_.decide();
  for (int channel = 0; channel < audio.channels(); ++channel) {
    if (!encoder_.uses(channel)) {
      suppressors_[channel].reset();
      levels_.reset(channel);
      continue;
    }
    predictor_.predict(channel, first, copy_power_);
    const std::span<Complex> spectrum = stft_.analyse(audio, channel, first);
    const auto noise = std::span(noise_).subspan(random_.bits() % (noise_.size() - spectrum.size()), spectrum.size());
    suppressors_[channel].process(spectrum, stft_.smoothed_power(spectrum), copy_power_, noise);
    wind_.process(channel, spectrum);
    encoder_.add(channel, spectrum, static_cast<float>(microphones_.trim(channel) * levels_.gain(channel)));
  }
  for (int channel = 0; channel < sums.channels; ++channel) {
    stft_.synthesise(encoder_.finish(channel), sums[channel]);
  }
}

const Track& CrowdAmbience::next_track(const Frame& frame, bool last) {
  const FlushedDenormals flushed;
  for (const Event& event : frame.events) {
    if (event.duration_samples) {
      predictor_.set_duration(event.id, to_seconds(*event.duration_samples, frame.rate_hz));
    }
  }
  track_.audio = output_.read(frame.position, frame.samples,
                              [this](int64_t first, MutableAudioView sums) { add_window(first, sums); });
  track_.born = frame.position == locator_.audio().start();
  track_.dies = last;
  return track_;
}

}  // namespace oa
